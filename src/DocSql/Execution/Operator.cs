using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>
/// Runs one node of a plan. All the operators of a plan share one row, in which each value has a slot. An operator yields
/// null when the row is ready, and a cursor when that must fetch a page first. So only the topmost caller ever waits.
/// </summary>
internal delegate IEnumerable<DocumentCursor?> Operator(Value[] row);
