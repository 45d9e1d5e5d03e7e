Maximize
 obj: +700 x0_Robot +100 x1_Power +260 x2_Lease +640 x3_Build +420 x4_Portal +310 x5_Caf -12.5
Subject To
 r0_weight: +400 x0_Robot +150 x1_Power +200 x2_Lease +500 x3_Build +250 x4_Portal +120 x5_Caf
 >= 980
 r0_weight_high: +400 x0_Robot +150 x1_Power +200 x2_Lease +500 x3_Build +250 x4_Portal +120 x5_Caf
 <= 1000
 r1_all: +1 x0_Robot +1 x1_Power +1 x2_Lease +1 x3_Build +1 x4_Portal +1 x5_Caf >= 0
 r1_all_high: +1 x0_Robot +1 x1_Power +1 x2_Lease +1 x3_Build +1 x4_Portal +1 x5_Caf <= 6
Binaries
 x0_Robot x1_Power x2_Lease x3_Build x4_Portal x5_Caf
End
