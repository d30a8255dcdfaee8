using System.Reflection;
using Xunit.Sdk;

namespace DocSql.Tests.Provider;

public enum SourceKind { Server, Files }

/// <summary>Runs a theory on each <see cref="SourceKind"/>, which comes before these arguments.</summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class OnBothAttribute(params object?[] arguments) : DataAttribute
{
    public override IEnumerable<object?[]> GetData(MethodInfo testMethod) =>
        Enum.GetValues<SourceKind>().Select(object?[] (kind) => [kind, .. arguments]);
}
