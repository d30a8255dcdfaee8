using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using DocSql.Tests.Sources;

namespace DocSql.Tests.Cli;

public sealed class ServeCommandTests : IDisposable
{
    // Starts a bridge with the options in $2, and leaves its id in $bridge.
    private const string Start = """
        cd "$1"; echo 'pass wörd' | docsql user add ann --users users --access full --password-stdin 2>/dev/null
        : >out
        dotnet "$0" serve "$OLDPWD/schema-samples/shop" --users users --port 0 --audit audit $2 >out & bridge=$!
        trap 'kill $bridge 2>/dev/null' EXIT
        until grep -q '^psql:' out; do kill -0 $bridge || exit; sleep 0.1; done
        psql=$(sed -n 's/^psql: //p' out); export PGPASSWORD='pass wörd'
        """;

    private readonly ExportFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task What_it_prints_and_writes_connects_and_a_signal_stops_it_cleanly()
    {
        var output = await ServeAsync("--write-dsn shop.dsn --write-pbids shop.pbids", """
            count='SELECT count(*) FROM products'
            eval "$psql -XAtc \"\$count\""
            isql -b -k -d, "$(sed -n 's/^ODBC: //p' out);PWD=$PGPASSWORD" <<<"$count"
            isql -b -k -d, "FILEDSN=$PWD/shop.dsn;PWD=$PGPASSWORD" <<<"$count"
            eval "$psql -XAt" <<<"\! kill -TERM $bridge; sleep 2
              SELECT 1" 2>&1 | grep -m1 -o 'FATAL.*'
            wait $bridge; echo "exit $?"
            """).CleanOutputAsync();

        var products = File.ReadLines(Path.Combine(Tool.Shop, "products.json")).Count();
        Assert.Equal($"{products}\n{products}\n{products}\nFATAL:  The bridge is stopping.\nexit 0\n", output);
        var details = JsonNode.Parse(Read("shop.pbids"))!["connections"]![0]!["details"]!;
        Assert.Equal("postgresql", (string?)details["protocol"]);
        Assert.StartsWith($"Listening on {details["address"]!["server"]},", Read("out"));
        Assert.All(["users", "audit", "out", "shop.dsn"], file => Assert.DoesNotContain("pass w", Read(file)));
    }

    [Theory]
    [InlineData("mv audit old")]
    [InlineData("cp audit old; : >audit")]
    public async Task The_audit_log_can_be_rotated(string rotate)
    {
        await ServeAsync("", $"""
            eval "$psql -XAtc 'SELECT 1'"; {rotate}; eval "$psql -XAtc 'SELECT 2'"
            """).CleanOutputAsync();

        IEnumerable<string> Queries(string file) => Read(file).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => (string?)JsonNode.Parse(line)!["sql"]).OfType<string>();
        Assert.Equal(["SELECT 1"], Queries("old"));
        Assert.Equal(["SELECT 2"], Queries("audit"));
    }

    [Fact]
    public async Task The_audit_log_can_be_a_pipe()
    {
        var output = await Tool.ShellAsync(
            $"""
            mkfifo "$1/audit"; grep -m2 -c '"sql"' "$1/audit" >"$1/seen" & reader=$!
            {Start}
            eval "$psql -XAtc 'SELECT 1'"; eval "$psql -XAtc 'SELECT 2'"; wait $reader; cat seen
            """,
            _folder.Root).CleanOutputAsync();

        Assert.Equal("1\n2\n2\n", output);
    }

    [Theory]
    [InlineData("--certificate public.pem --key key.pem")]
    [InlineData("--certificate both.pfx")]
    public async Task Tls_takes_its_certificate_from_files(string options)
    {
        using var key = RSA.Create(2048);
        using var certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        _folder.Write("public.pem", certificate.ExportCertificatePem());
        _folder.Write("key.pem", key.ExportPkcs8PrivateKeyPem());
        _folder.Write("both.pfx", certificate.Export(X509ContentType.Pfx));

        var output = await ServeAsync($"{options} --host-name localhost", """
            for version in 1.2 1.3; do
              eval "PGSSLROOTCERT=public.pem PGSSLMAXPROTOCOLVERSION=TLSv$version ${psql/require/verify-full} -XAtc '\conninfo'"
            done | grep -o 'TLSv1..'
            """).CleanOutputAsync();

        Assert.Equal("TLSv1.2\nTLSv1.3\n", output);
    }

    [Theory]
    [InlineData("--listen 0.0.0.0", "--allow-plaintext")]
    [InlineData("--certificate users", "is not a certificate")]
    [InlineData("--certificate none.pem", "none.pem")]
    [InlineData("--model none.sql", "none.sql")]
    [InlineData("--write-dsn none/x.dsn", "x.dsn")]
    [InlineData("--max-connections 0", "from 1")]
    public async Task A_bridge_that_is_set_up_wrongly_does_not_start(string options, string remedy)
    {
        var run = await ServeAsync(options, "echo started");

        Assert.Equal("", run.Output);
        Assert.Contains(remedy, run.Error);
        Assert.DoesNotContain("XX000", run.Error);
    }

    // Clients prepare a password by RFC 4013, which composes accents and turns ligatures and odd spaces into plain ones.
    [Theory]
    [InlineData("cafe\u0301 \uFB01n\u00A0x")]
    [InlineData("soft\u00ADhyphen")]
    [InlineData("😀\uFB01")]
    [InlineData("£€ łÿΩя漢한")]
    public async Task A_password_that_is_accepted_works(string password)
    {
        var output = await ServeAsync("", """
            export PGPASSWORD=$3
            if echo "$3" | docsql user add ann --users users --access Full --password-stdin --replace 2>said; then
              eval "$psql -XAtc 'SELECT 1'"
            else grep -c 'Choose another' said; fi
            """, password).CleanOutputAsync();

        Assert.Equal("1\n", output);
    }

    [Fact]
    public async Task Users_are_added_listed_and_removed()
    {
        var run = await Tool.ShellAsync(
            """
            cd "$1"; add() { echo secret | docsql user add --users users --password-stdin "$@" 2>/dev/null; echo -n "$? "; }
            add zoe --access anonymized; add ann --access Full; add ann --access NonSensitive; add bob; add 'a b' --access Full
            add bob --access 0; add ann --access NonSensitive --replace; echo
            docsql user list --users users; stat -c %a users
            docsql user remove zoe --users users; docsql user list --users users
            echo '{ "version": 2 }' >later
            echo secret | docsql user add a --users later --access Full --password-stdin; cat later
            """,
            _folder.Root);

        Assert.Equal(
            "0 0 1 2 2 2 0 \nann\tNonSensitive\nzoe\tAnonymized\n600\nann\tNonSensitive\n{ \"version\": 2 }\n", run.Output);
        Assert.Contains("is not of version 1", run.Error);
    }

    private Task<Engine.ChildProcess> ServeAsync(string options, string script, string argument = "") =>
        Tool.ShellAsync($"{Start}\n{script}", _folder.Root, options, argument);

    private string Read(string file) => File.ReadAllText(Path.Combine(_folder.Root, file));
}
