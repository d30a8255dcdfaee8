using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Pipelines;

/// <summary>One output of <c>$setWindowFields</c>.</summary>
internal sealed record WindowOutput(string Name, string Operator, Expr Input, BsonDocument? Window = null)
{
    public BsonElement Write(ExprWriter writer) =>
        new(Name, new BsonDocument(Operator, writer.WriteInput(Input)).Add("window", () => Window, Window is not null));
}

internal sealed record WindowStage(Expr Partition, SortStage? Sort, Seq<WindowOutput> Outputs) : Stage
{
    public override IEnumerable<Expr> Expressions => Outputs.Select(output => output.Input).Append(Partition);

    public override IEnumerable<string> Features => Outputs.Select(output => output.Operator).Append("$setWindowFields");

    public override BsonDocument Write(ExprWriter writer) => new("$setWindowFields", new BsonDocument()
        .Add("partitionBy", writer.Write(Partition), Partition is not Constant)
        .Add("sortBy", () => Sort!.Order, Sort is not null)
        .Add("output", new BsonDocument(Outputs.Select(output => output.Write(writer)))));
}
