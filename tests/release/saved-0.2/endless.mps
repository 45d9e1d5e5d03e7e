NAME          gmckp
OBJSENSE
    MAX
ROWS
 N  obj
 L  r0_weight
 L  r1_all
 L  r2
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x0_Robot  obj       700
    x0_Robot  r0_weight  400
    x0_Robot  r1_all    1
    x0_Robot  r2        1
    x1_Power  obj       100
    x1_Power  r0_weight  150
    x1_Power  r1_all    1
    x1_Power  r2        1
    x2_Lease  obj       260
    x2_Lease  r0_weight  200
    x2_Lease  r1_all    1
    x2_Lease  r2        1
    x3_Build  obj       640
    x3_Build  r0_weight  500
    x3_Build  r1_all    1
    x3_Build  r2        1
    x4_Portal  obj       420
    x4_Portal  r0_weight  250
    x4_Portal  r1_all    1
    x4_Portal  r2        1
    x5_Caf    obj       310
    x5_Caf    r0_weight  120
    x5_Caf    r1_all    1
    x5_Caf    r2        1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r0_weight  1000
    RHS       r1_all    11
    RHS       r2        4
RANGES
    RANGE     r1_all    11
    RANGE     r2        4
BOUNDS
 LO BOUND     x0_Robot  0
 UP BOUND     x0_Robot  2
 BV BOUND     x1_Power
 LO BOUND     x2_Lease  0
 UP BOUND     x2_Lease  2
 BV BOUND     x3_Build
 BV BOUND     x4_Portal
 LO BOUND     x5_Caf    0
 UP BOUND     x5_Caf    4
ENDATA
