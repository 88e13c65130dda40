-- What all the macros share.
--
-- Macros need no table, so they answer for groups and phases outside the built range.
-- Names that start with an underscore are internal.
-- [f(v) FOR v IN [x]][1] names a value, so that a long argument is worked out only once.
--
-- Each macro is one expression, with no subquery and no error(). Either would keep DuckDB from
-- moving a filter below it, and a query about five phases would run it on every row of phases.

-- Fail with a message. A cast that cannot succeed does it in place of error().
CREATE MACRO _refuse(message) AS CASE WHEN ('sptdb: ' || message)::BOOLEAN THEN NULL END;

-- The remainder in 0 ... d - 1. SQL's own keeps the sign of n.
CREATE MACRO _mod(n, d) AS (n % d + d) % d;

-- An ID or a label without what comes along when it is pasted, as in readers/text/phases.py.
CREATE MACRO _unwrapped(typed) AS
    typed::VARCHAR
    .regexp_replace('[\x{200b}-\x{200f}\x{2060}\x{feff}]|\\allowbreak(\{\}| )?', '', 'g')
    .regexp_replace('[−–‐‑]', '-', 'g')
    .regexp_replace('[\t-\r\p{Z}]', ' ', 'g')
    .regexp_replace('^([ (\[{$"''`“‘„«]|\\(texttt|mathtt|text)\{|\\\()+', '', 'g')
    .regexp_replace('([.,;]?([ )\]}$"''`”’“»]|\\\)))*[.,;]?$', '', 'g');

-- A cast alone would round 1.5 to 2.
CREATE MACRO _whole(what, digits) AS coalesce(
    CASE WHEN regexp_full_match(digits, '[-+]?[0-9]+') THEN try_cast(digits AS HUGEINT) END,
    _refuse(what || ' must be a whole number of at most 38 digits, not ' || digits));

CREATE MACRO _joined(items, separator) AS list_aggregate(items::VARCHAR[], 'string_agg', separator);
