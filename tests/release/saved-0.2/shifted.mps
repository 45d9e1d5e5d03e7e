NAME          gmckp
ROWS
 N  obj
 L  r0_weight
 L  r1_all
 E  r2
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x0        obj       -4
    x0        r0_weight  3
    x0        r1_all    1
    x0        r2        -0.5
    x1        obj       3
    x1        r0_weight  -2
    x1        r1_all    1
    x1        r2        -0.5
    MARKER    'MARKER'                 'INTEND'
    x2        obj       -1
    x2        r0_weight  2
    x2        r2        1
RHS
    RHS       r0_weight  19
    RHS       r1_all    10
    RHS       r2        0
RANGES
    RANGE     r1_all    16
BOUNDS
 LO BOUND     x0        -3
 UP BOUND     x0        5
 LO BOUND     x1        -3
 UP BOUND     x1        5
 MI BOUND     x2
 PL BOUND     x2
ENDATA
