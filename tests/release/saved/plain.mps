NAME        
ROWS
 N  Obj     
 G  r0_weight
 E  r1_A    
 E  r2_B    
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    x0        Obj       5
    x0        r0_weight  3
    x0        r1_A      1
    x1        Obj       3
    x1        r0_weight  7
    x1        r1_A      1
    x2        Obj       6
    x2        r0_weight  13
    x2        r1_A      1
    x3        Obj       9
    x3        r0_weight  21
    x3        r1_A      1
    x4        Obj       10
    x4        r0_weight  28
    x4        r1_A      1
    x5        Obj       15
    x5        r0_weight  30
    x5        r1_A      1
    x6        Obj       8
    x6        r0_weight  3
    x6        r2_B      1
    x7        Obj       5
    x7        r0_weight  5
    x7        r2_B      1
    x8        Obj       7
    x8        r0_weight  9
    x8        r2_B      1
    x9        Obj       9
    x9        r0_weight  15
    x9        r2_B      1
    x10       Obj       11
    x10       r0_weight  24
    x10       r2_B      1
    x11       Obj       17
    x11       r0_weight  30
    x11       r2_B      1
    MARK0001  'MARKER'                 'INTEND'
RHS
    RHS_V     r0_weight  60
    RHS_V     r1_A      2
    RHS_V     r2_B      3
BOUNDS
 BV BOUND     x0      
 BV BOUND     x1      
 BV BOUND     x2      
 BV BOUND     x3      
 BV BOUND     x4      
 BV BOUND     x5      
 BV BOUND     x6      
 BV BOUND     x7      
 BV BOUND     x8      
 BV BOUND     x9      
 BV BOUND     x10     
 BV BOUND     x11     
ENDATA
