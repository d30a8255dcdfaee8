namespace DocSql.Tests.Tpch;

/// <summary>Seeded data in the shape of TPC-H's. Few values in each column let a small set answer every query.</summary>
internal sealed class Wholesaler
{
    private const int OffersForAPart = 4;

    private static readonly DateTime Opening = new(2021, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly DateTime Today = Opening.AddMonths(20);
    private static readonly string[] Colours = ["red", "green", "blue", "ivory", "black"];
    private static readonly string[] NationNames = ["norway", "chile", "canada", "namibia", "finland", "fiji"];

    private readonly Random _random = new(22);

    public Wholesaler(int scale)
    {
        Nations = [.. NationNames.Select((name, id) => new Nation(id, name, Region: id % 2))];
        Suppliers = [.. Enumerable.Range(0, 24 * scale).Select(NewSupplier)];
        Customers = [.. Enumerable.Range(0, 90 * scale).Select(NewCustomer)];
        Parts = [.. Enumerable.Range(0, 80 * scale).Select(NewPart)];
        Offers = [.. Parts.SelectMany(NewOffers)];
        Orders = [.. Enumerable.Range(0, 500 * scale).Select(NewOrder)];
    }

    public Region[] Regions { get; } = [new(0, "north"), new(1, "south"), new(2, "nowhere")];

    public Nation[] Nations { get; }

    public Supplier[] Suppliers { get; }

    public Customer[] Customers { get; }

    public Part[] Parts { get; }

    public Offer[] Offers { get; }

    public Order[] Orders { get; }

    private Supplier NewSupplier(int id)
    {
        var nation = id % Nations.Length;
        var note = Pick("reliable", "reliable", "complaints about a customer", "some customer sent complaints twice");
        return new(id, $"supplier {id}", nation, Phone(nation), Money(-1000, 10_000), note);
    }

    private Customer NewCustomer(int id)
    {
        var nation = Pick(Nations).Id;
        return new(id, $"customer {id}", nation, Phone(nation), Money(-1000, 10_000), Pick("building", "farming", "retail"));
    }

    private Part NewPart(int id) => new(
        id,
        $"{Pick(Colours)} and {Pick(Colours)}",
        Pick("acme", "bolt", "crest"),
        $"{Pick("plain", "polished", "promoted")} {Pick("brass", "steel")}",
        _random.Next(1, 31),
        Pick("bag", "box", "drum"));

    private IEnumerable<Offer> NewOffers(Part part)
    {
        var first = _random.Next(Suppliers.Length);
        return Enumerable.Range(0, OffersForAPart).Select(n => new Offer(
            Id: (part.Id * OffersForAPart) + n,
            part.Id,
            Supplier: (first + (5 * n)) % Suppliers.Length,
            Available: _random.Next(1, 200),
            Cost: Money(1, 100)));
    }

    // Every third customer never orders, and a few orders have no lines.
    private Order NewOrder(int id)
    {
        var customer = (3 * _random.Next(Customers.Length / 3)) + _random.Next(2);
        var placed = Opening.AddDays(_random.Next(3 * 365));
        Line[] lines = [.. Enumerable.Range(0, _random.Next(8)).Select(_ => NewLine(placed))];
        var status = lines.All(line => line.State == "done") ? "done" : "open";
        var priority = Pick("1 urgent", "2 high", "3 usual", "4 low");
        var note = Pick("none", "ring first", "wishes nothing special", "has special packing wishes");
        return new(id, customer, placed, status, priority, Math.Round(lines.Sum(line => line.Price), 2), note, lines);
    }

    private Line NewLine(DateTime placed)
    {
        var offer = Pick(Offers);
        var quantity = _random.Next(1, 51);
        var shipped = placed.AddDays(_random.Next(1, 122));
        var received = shipped.AddDays(_random.Next(1, 31));
        return new(
            offer.Part,
            offer.Supplier,
            quantity,
            Price: Math.Round(quantity * Money(50, 200), 2),
            Discount: _random.Next(11) / 100.0,
            Tax: _random.Next(9) / 100.0,
            Flag: received > Today ? "new" : Pick("returned", "kept"),
            State: shipped > Today ? "open" : "done",
            shipped,
            Promised: placed.AddDays(_random.Next(30, 91)),
            received,
            Carrier: Pick("air", "rail", "post", "ship"),
            Handover: Pick("in person", "at the door"));
    }

    private string Phone(int nation) => $"{10 + nation}-555-{_random.Next(10_000):D4}";

    private double Money(int least, int most) => _random.Next(100 * least, 100 * most) / 100.0;

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    internal sealed record Region(int Id, string Name);

    internal sealed record Nation(int Id, string Name, int Region);

    internal sealed record Supplier(int Id, string Name, int Nation, string Phone, double Balance, string Note);

    internal sealed record Customer(int Id, string Name, int Nation, string Phone, double Balance, string Segment);

    internal sealed record Part(int Id, string Name, string Brand, string Kind, int Size, string Pack);

    internal sealed record Offer(int Id, int Part, int Supplier, int Available, double Cost);

    internal sealed record Order(
        int Id, int Customer, DateTime Placed, string Status, string Priority, double Total, string Note, Line[] Lines);

    internal sealed record Line(
        int Part, int Supplier, int Quantity, double Price, double Discount, double Tax, string Flag, string State,
        DateTime Shipped, DateTime Promised, DateTime Received, string Carrier, string Handover);
}
