Maximize
 obj: +700 x0_Robot +100 x1_Power +260 x2_Lease +640 x3_Build +420 x4_Portal +310 x5_Caf
Subject To
 r0_weight: +400 x0_Robot +150 x1_Power +200 x2_Lease +500 x3_Build +250 x4_Portal +120 x5_Caf
 <= 1000
 r1_all: +1 x0_Robot +1 x1_Power +1 x2_Lease +1 x3_Build +1 x4_Portal +1 x5_Caf >= 0
 r1_all_high: +1 x0_Robot +1 x1_Power +1 x2_Lease +1 x3_Build +1 x4_Portal +1 x5_Caf <= 6
 r2: +1 x0_Robot +1 x1_Power +1 x2_Lease +1 x3_Build +1 x4_Portal +1 x5_Caf >= 3
 r2_high: +1 x0_Robot +1 x1_Power +1 x2_Lease +1 x3_Build +1 x4_Portal +1 x5_Caf <= 4
 r3: +1 x0_Robot +1 x1_Power >= 1
 r3_high: +1 x0_Robot +1 x1_Power <= 2
 r4: +1 x2_Lease +1 x3_Build >= 1
 r4_high: +1 x2_Lease +1 x3_Build <= 2
 r5: +1 x5_Caf >= 1
 r5_high: +1 x5_Caf <= 2
 r6: +1 x1_Power +1 x3_Build >= 2
Bounds
 1 <= x1_Power <= 1
 0 <= x4_Portal <= 0
Binaries
 x0_Robot x2_Lease x3_Build x5_Caf
Generals
 x1_Power x4_Portal
End
