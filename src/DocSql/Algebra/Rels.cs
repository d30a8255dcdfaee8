using System.Runtime.CompilerServices;
using DocSql.Types;

namespace DocSql.Algebra;

/// <summary>Builds and walks plans.</summary>
internal static class Rels
{
    private static readonly ConditionalWeakTable<Rel, List<Scalar>> KnownOuterValues = [];

    extension(Rel plan)
    {
        public HashSet<Column> OutputSet => [.. plan.Output];

        /// <summary>Not those of subqueries.</summary>
        public IEnumerable<Rel> Nodes => plan.Inputs.SelectMany(input => input.Nodes).Prepend(plan);

        /// <summary>Also those of subqueries.</summary>
        public IEnumerable<Rel> AllNodes =>
            plan.Nodes.SelectMany(node => node.Subqueries.SelectMany(inner => inner.Plan.AllNodes).Prepend(node));

        /// <summary>The scalars of this node alone.</summary>
        public List<Scalar> Scalars
        {
            get
            {
                List<Scalar> found = [];
                plan.MapScalars(scalar =>
                {
                    found.Add(scalar);
                    return scalar;
                });
                return found;
            }
        }

        /// <summary>The subqueries of this node alone.</summary>
        public IEnumerable<Subquery> Subqueries => plan.Scalars.SelectMany(scalar => scalar.Descendants).OfType<Subquery>();

        /// <summary>The parameters that it reads, and the columns that none of its nodes produces.</summary>
        public List<Scalar> OuterValues => KnownOuterValues.GetValue(plan, static plan =>
        {
            var own = plan.Nodes.SelectMany(node => node.Output).ToHashSet();
            return
            [
                .. plan.Nodes.SelectMany(node => node.Scalars).SelectMany(scalar => scalar.Descendants)
                    .Where(value => value is Parameter || (value is ColumnRef reference && !own.Contains(reference.Column)))
                    .Distinct(),
            ];
        });

        /// <summary>The same columns, and no rows.</summary>
        public Values Emptied => new([.. plan.Output], []);

        /// <summary>What its inputs must supply, when its own consumer reads those references.</summary>
        public HashSet<ColumnRef> Needs(IEnumerable<ColumnRef> above) => plan switch
        {
            Union or Recursion => [.. plan.Inputs.SelectMany(input => input.Output).Select(column => column.Ref)],
            _ => [.. plan.Scalars.SelectMany(scalar => scalar.References), .. plan is Project or Aggregate ? [] : above],
        };

        public Rel Where(Seq<Scalar> conjuncts) => conjuncts is [] ? plan : new Filter(plan, Algebra.Scalars.And(conjuncts));

        /// <summary>Just those columns, under their own identities.</summary>
        public Project Keeping(IEnumerable<Column> columns) =>
            new(plan, [.. columns.Select(column => new Definition(column, column.Ref))]);

        public Rel MapAllScalars(Func<Scalar, Scalar> map) => plan.MapInputs(input => input.MapAllScalars(map)).MapScalars(map);

        /// <summary>Rewrites the subqueries of this node alone, and those in their arguments.</summary>
        public Rel MapSubqueries(Func<Subquery, Scalar> map)
        {
            Dictionary<Subquery, Scalar> done = [];
            return plan.Subqueries.Any() ? plan.MapScalars(Visit) : plan;

            Scalar Visit(Scalar scalar) => scalar.Replace(node => node is not Subquery inner
                ? null
                : done.GetValueOrDefault(inner) ?? (done[inner] = map(inner with { Argument = Visit(inner.Argument) })));
        }

        /// <summary>Rewrites the plan of every subquery that is not within another.</summary>
        public Rel MapSubplans(Func<Rel, Rel> map) =>
            plan.MapInputs(input => input.MapSubplans(map)).MapSubqueries(inner => inner with { Plan = map(inner.Plan) });
    }
}
