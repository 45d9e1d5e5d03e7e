NAME          gmckp
OBJSENSE
    MAX
ROWS
 N  obj
 L  r0_weight
 E  r1_0
 E  r2_1
 E  r3_2
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x0        obj       3
    x0        r0_weight  1
    x0        r1_0      1
    x1        obj       9
    x1        r0_weight  4
    x1        r1_0      1
    x2        obj       2
    x2        r0_weight  1
    x2        r2_1      1
    x3        obj       7
    x3        r0_weight  4
    x3        r2_1      1
    x4        obj       4
    x4        r0_weight  1
    x4        r3_2      1
    x5        obj       5
    x5        r0_weight  4
    x5        r3_2      1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r0_weight  7
    RHS       r1_0      1
    RHS       r2_1      1
    RHS       r3_2      1
BOUNDS
 BV BOUND     x0
 BV BOUND     x1
 BV BOUND     x2
 BV BOUND     x3
 BV BOUND     x4
 BV BOUND     x5
ENDATA
