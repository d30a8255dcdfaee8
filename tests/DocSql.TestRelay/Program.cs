// Puts the MongoDB wire protocol in front of the DocumentDB PostgreSQL extension, for tests.
// It frames messages and keeps cursors; every query is parsed and run by DocumentDB itself.
// Loopback only, no authentication.
using System.Net;
using System.Net.Sockets;
using DocSql.TestRelay;
using MongoDB.Bson;

if (args is not [var first, var second]
    || !ushort.TryParse(first, out var port)
    || !ushort.TryParse(second, out var postgresPort))
{
    Console.Error.WriteLine("usage: DocSql.TestRelay PORT POSTGRES_PORT");
    return 2;
}

// How deep is too deep is for the engine to say.
BsonDefaults.MaxSerializationDepth = 1000;

await using var postgres = new Postgres(postgresPort);
var cursors = new Cursors(postgres);
var commands = new Commands(postgres, cursors);
_ = cursors.ExpireIdleAsync();

using var listener = new TcpListener(IPAddress.Loopback, port);
listener.Start();
Console.WriteLine($"mongodb://{listener.LocalEndpoint}");
while (true)
    _ = ClientLoop.ServeAsync(await listener.AcceptSocketAsync(), commands);
