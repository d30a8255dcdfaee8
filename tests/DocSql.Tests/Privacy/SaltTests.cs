using System.Text;
using DocSql.Tests.Provider;
using static DocSql.Tests.Provider.Shortcuts;

namespace DocSql.Tests.Privacy;

public sealed class SaltTests
{
    private const string Hex = "000102030405060708090a0b0c0d0e0f";
    private const string Sums = "SELECT ward, sum(age) FROM patients GROUP BY 1";

    [Theory]
    [InlineData("", "needs a salt")]
    [InlineData("Salt=zq-fifteen-long", "too short")]
    [InlineData("Salt=77001770017700177001770017700a", "too short")]
    public void A_missing_or_short_salt_says_how_to_make_one(string keys, string problem)
    {
        using var clinic = new Clinic();
        var message = Fails("42501", () => clinic.Source(keys).OpenConnection()).Message;

        Assert.Contains(problem, message);
        Assert.Contains("openssl rand -hex 32", message);
        Assert.DoesNotMatch("zq|77001", message);
    }

    [Fact]
    public void A_file_gives_the_same_salt_however_it_was_saved()
    {
        using var clinic = new Clinic();
        byte[][] forms =
        [
            Encoding.UTF8.GetBytes($"{Hex}\n"),
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes($" {Hex.ToUpperInvariant()}\r\n")],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes($"{Hex}\r\n")],
        ];
        var expected = clinic.Source($"Salt={Hex}").Rows(Sums);

        Assert.All(forms, bytes =>
            Assert.Equal(expected, clinic.Source($"Salt File={clinic.Folder.Write("salt", bytes)}").Rows(Sums)));
        Assert.NotEqual(expected, clinic.Source($"Salt={Hex}00ff").Rows(Sums));
    }

    [Fact]
    public void A_file_of_random_bytes_is_a_salt()
    {
        using var clinic = new Clinic();
        var file = clinic.Folder.Write("salt", Convert.FromHexString($"ff{Hex}"));

        Assert.Equal(clinic.Source($"Salt=ff{Hex}").Rows(Sums), clinic.Source($"Salt File={file}").Rows(Sums));
    }

    [Fact]
    public void A_salt_that_is_in_doubt_is_not_replaced_by_another()
    {
        using var clinic = new Clinic();

        Fails("42501", () => clinic.Source($"Salt={Hex};Salt File={clinic.Folder.Write("salt", Hex)}").OpenConnection());
        Fails("08001", () => clinic.Source($"Salt File={clinic.Folder.Root}/absent").OpenConnection());
    }
}
