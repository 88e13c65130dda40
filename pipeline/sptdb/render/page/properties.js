// What a phase is, and its relatives, in exact integers.
