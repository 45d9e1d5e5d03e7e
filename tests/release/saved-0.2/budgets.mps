NAME          gmckp
OBJSENSE
    MAX
ROWS
 N  obj
 L  r0_weight
 L  r1_all
 L  r2_hours
 L  r3_outlay_North
 L  r4_outlay_South
 L  r5_outlay_East
 L  r6
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x0_Robot  obj       700
    x0_Robot  r0_weight  400
    x0_Robot  r1_all    1
    x0_Robot  r2_hours  300
    x0_Robot  r3_outlay_North  400
    x0_Robot  r6        0.5
    x1_Power  obj       100
    x1_Power  r0_weight  150
    x1_Power  r1_all    1
    x1_Power  r2_hours  40
    x1_Power  r3_outlay_North  150
    x1_Power  r6        -1.25
    x2_Lease  obj       260
    x2_Lease  r0_weight  200
    x2_Lease  r1_all    1
    x2_Lease  r2_hours  20
    x2_Lease  r4_outlay_South  200
    x2_Lease  r6        2
    x3_Build  obj       640
    x3_Build  r0_weight  500
    x3_Build  r1_all    1
    x3_Build  r2_hours  200
    x3_Build  r4_outlay_South  500
    x4_Portal  obj       420
    x4_Portal  r0_weight  250
    x4_Portal  r1_all    1
    x4_Portal  r2_hours  260
    x4_Portal  r6        1
    x5_Caf    obj       310
    x5_Caf    r0_weight  120
    x5_Caf    r1_all    1
    x5_Caf    r2_hours  90
    x5_Caf    r5_outlay_East  120
    x5_Caf    r6        0.1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       obj       -100
    RHS       r0_weight  1000
    RHS       r1_all    6
    RHS       r2_hours  500
    RHS       r3_outlay_North  500
    RHS       r4_outlay_South  500
    RHS       r5_outlay_East  500
    RHS       r6        2.6
RANGES
    RANGE     r1_all    6
    RANGE     r2_hours  400
    RANGE     r4_outlay_South  400
BOUNDS
 BV BOUND     x0_Robot
 BV BOUND     x1_Power
 BV BOUND     x2_Lease
 BV BOUND     x3_Build
 BV BOUND     x4_Portal
 BV BOUND     x5_Caf
ENDATA
