Maximize
 obj: +700 x0_Robot +100 x1_Power +260 x2_Lease +640 x3_Build +420 x4_Portal +310 x5_Caf +7
Subject To
 r0_weight: +400 x0_Robot +150 x1_Power +200 x2_Lease +500 x3_Build +250 x4_Portal +120 x5_Caf
 <= 1000
 r1_all: +1 x0_Robot +1 x1_Power +1 x2_Lease +1 x3_Build +1 x4_Portal +1 x5_Caf >= 0
 r1_all_high: +1 x0_Robot +1 x1_Power +1 x2_Lease +1 x3_Build +1 x4_Portal +1 x5_Caf <= 9
Bounds
 0 <= x0_Robot <= 2
 0 <= x1_Power <= 0
 0 <= x4_Portal <= 3
 0 <= x5_Caf <= 2
Binaries
 x2_Lease x3_Build
Generals
 x0_Robot x1_Power x4_Portal x5_Caf
End
