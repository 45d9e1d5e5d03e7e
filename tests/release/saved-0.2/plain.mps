NAME          gmckp
OBJSENSE
    MAX
ROWS
 N  obj
 L  r0_weight
 E  r1_a
 L  r2_b
 L  r3_c
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x0_Robot  obj       700
    x0_Robot  r0_weight  400
    x0_Robot  r1_a      1
    x1_Power  obj       100
    x1_Power  r0_weight  150
    x1_Power  r1_a      1
    x2_Lease  obj       260
    x2_Lease  r0_weight  200
    x2_Lease  r2_b      1
    x3_Build  obj       640
    x3_Build  r0_weight  500
    x3_Build  r2_b      1
    x4_Portal  obj       420
    x4_Portal  r0_weight  250
    x4_Portal  r3_c      1
    x5_Caf    obj       310
    x5_Caf    r0_weight  120
    x5_Caf    r3_c      1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r0_weight  1000
    RHS       r1_a      1
    RHS       r2_b      1
    RHS       r3_c      2
RANGES
    RANGE     r2_b      1
    RANGE     r3_c      1
BOUNDS
 BV BOUND     x0_Robot
 BV BOUND     x1_Power
 BV BOUND     x2_Lease
 BV BOUND     x3_Build
 BV BOUND     x4_Portal
 BV BOUND     x5_Caf
ENDATA
