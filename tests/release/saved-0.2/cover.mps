NAME          gmckp
ROWS
 N  obj
 G  r0_weight
 G  r1_all
 G  r2_row_1
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x0        obj       5
    x0        r0_weight  2
    x0        r1_all    1
    x0        r2_row_1  3
    x1        obj       7
    x1        r0_weight  4
    x1        r1_all    1
    x1        r2_row_1  1
    x2        obj       4
    x2        r0_weight  1
    x2        r1_all    1
    x2        r2_row_1  3
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r0_weight  9
    RHS       r1_all    0
    RHS       r2_row_1  8
BOUNDS
 LO BOUND     x0        0
 PL BOUND     x0
 LO BOUND     x1        0
 PL BOUND     x1
 LO BOUND     x2        0
 PL BOUND     x2
ENDATA
