// The least that a program on the driver does to show one row: the peer of `docsql query`.
using MongoDB.Bson;
using MongoDB.Driver;

var address = new MongoUrl(args[0]);
using var client = new MongoClient(address);
var orders = client.GetDatabase(address.DatabaseName).GetCollection<BsonDocument>("orders");
Console.WriteLine(orders.Find(new BsonDocument("_id", 7)).First()["cents"]);
