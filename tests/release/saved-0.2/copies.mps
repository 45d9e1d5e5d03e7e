NAME          gmckp
OBJSENSE
    MAX
ROWS
 N  obj
 L  r0_weight
 L  r1_all
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x0_Robot  obj       700
    x0_Robot  r0_weight  400
    x0_Robot  r1_all    1
    x1_Power  obj       100
    x1_Power  r0_weight  150
    x1_Power  r1_all    1
    x2_Lease  obj       260
    x2_Lease  r0_weight  200
    x2_Lease  r1_all    1
    x3_Build  obj       640
    x3_Build  r0_weight  500
    x3_Build  r1_all    1
    x4_Portal  obj       420
    x4_Portal  r0_weight  250
    x4_Portal  r1_all    1
    x5_Caf    obj       310
    x5_Caf    r0_weight  120
    x5_Caf    r1_all    1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       obj       -7
    RHS       r0_weight  1000
    RHS       r1_all    9
RANGES
    RANGE     r1_all    9
BOUNDS
 LO BOUND     x0_Robot  0
 UP BOUND     x0_Robot  2
 FX BOUND     x1_Power  0
 BV BOUND     x2_Lease
 BV BOUND     x3_Build
 LO BOUND     x4_Portal  0
 UP BOUND     x4_Portal  3
 LO BOUND     x5_Caf    0
 UP BOUND     x5_Caf    2
ENDATA
