using DocSql.Types;

namespace DocSql.Algebra;

/// <summary>Builds and walks plans.</summary>
internal static class Rels
{
    extension(Rel plan)
    {
        public HashSet<Column> OutputSet => [.. plan.Output];

        public IEnumerable<Rel> Nodes => plan.Inputs.SelectMany(input => input.Nodes).Prepend(plan);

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

        /// <summary>The same columns, and no rows.</summary>
        public Values Emptied => new([.. plan.Output], []);

        /// <summary>What its inputs must supply, when its own consumer reads those references.</summary>
        public HashSet<ColumnRef> Needs(IEnumerable<ColumnRef> above) =>
            [.. plan.Scalars.SelectMany(scalar => scalar.References), .. plan is Project or Aggregate ? [] : above];

        public Rel Where(Seq<Scalar> conjuncts) => conjuncts is [] ? plan : new Filter(plan, Algebra.Scalars.And(conjuncts));

        public Rel MapAllScalars(Func<Scalar, Scalar> map) => plan.MapInputs(input => input.MapAllScalars(map)).MapScalars(map);
    }
}
