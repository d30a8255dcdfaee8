namespace DocSql.Types;

/// <summary>What the edges of a window frame count: rows, the value that orders them, or groups of rows that tie.</summary>
internal enum FrameUnit { Rows, Range, Groups }
