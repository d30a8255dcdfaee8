using System.IO.Compression;
using System.Text;
using DocSql.Sources;
using DocSql.Sources.Files;

namespace DocSql.Tests.Sources;

/// <summary>A temporary folder of export files, and ways to read them back.</summary>
internal sealed class ExportFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("docsql-").FullName;

    public static byte[] Gzip(byte[] bytes)
    {
        var output = new MemoryStream();
        using (var gzip = new GZipStream(output, CompressionMode.Compress))
            gzip.Write(bytes);

        return output.ToArray();
    }

    public static async Task<List<byte[]>> DrainAsync(DocumentCursor cursor, bool async = false)
    {
        var documents = new List<byte[]>();
        while (cursor.HasMorePages)
        {
            var fetch = cursor.FetchAsync(async, CancellationToken.None);
            Assert.True(async || fetch.IsCompleted);
            await fetch;
            while (cursor.TryNext(out var document))
                documents.Add(document.Bytes.ToArray());
        }

        return documents;
    }

    public string Write(string name, string text = "") => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        var path = Path.GetFullPath(name, Root);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, bytes);
        return path;
    }

    public Task<List<byte[]>> ReadAsync(string json) => ReadAsync("t.json", Encoding.UTF8.GetBytes(json));

    public async Task<List<byte[]>> ReadAsync(string name, byte[] bytes, bool async = false)
    {
        var cursor = ExportFiles.Open(Write(name, bytes));
        try
        {
            return await DrainAsync(cursor, async);
        }
        finally
        {
            await cursor.CloseAsync(async);
        }
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
