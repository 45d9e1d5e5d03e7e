NAME          gmckp
ROWS
 N  obj
 L  r0_all
 G  r1_protein
 L  r2_fat
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x0        obj       4
    x0        r0_all    1
    x0        r1_protein  20
    x0        r2_fat    7
    x1        obj       3
    x1        r0_all    1
    x1        r1_protein  9
    x1        r2_fat    2
    x2        obj       6
    x2        r0_all    1
    x2        r1_protein  31
    x2        r2_fat    12
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r0_all    3
    RHS       r1_protein  45
    RHS       r2_fat    15
RANGES
    RANGE     r0_all    3
BOUNDS
 BV BOUND     x0
 BV BOUND     x1
 BV BOUND     x2
ENDATA
