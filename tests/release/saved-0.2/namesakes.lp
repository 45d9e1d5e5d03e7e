Maximize
 obj: +700 x0_Robot +100 x1_Power +260 x2_Lease +640 x3_Power +420 x4_Lease +310 x5_Caf
Subject To
 r0_weight: +400 x0_Robot +150 x1_Power +200 x2_Lease +500 x3_Power +250 x4_Lease +120 x5_Caf
 <= 1000
 r1_all: +1 x0_Robot +1 x1_Power +1 x2_Lease +1 x3_Power +1 x4_Lease +1 x5_Caf >= 0
 r1_all_high: +1 x0_Robot +1 x1_Power +1 x2_Lease +1 x3_Power +1 x4_Lease +1 x5_Caf <= 6
 r2: +1 x0_Robot -1 x1_Power -1 x3_Power <= 0
 r3: +1 x2_Lease +1 x4_Lease >= 1
Binaries
 x0_Robot x1_Power x2_Lease x3_Power x4_Lease x5_Caf
End
