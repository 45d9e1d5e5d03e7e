Minimize
 obj: +700 x0_Robot +100 x1_Power +260 x2_Lease +640 x3_Build +420 x4_Portal +310 x5_Caf
Subject To
 r0_a: +1 x0_Robot +1 x1_Power = 1
 r1_b: +1 x2_Lease +1 x3_Build >= 0
 r1_b_high: +1 x2_Lease +1 x3_Build <= 1
 r2_c: +1 x4_Portal +1 x5_Caf >= 1
 r2_c_high: +1 x4_Portal +1 x5_Caf <= 2
Binaries
 x0_Robot x1_Power x2_Lease x3_Build x4_Portal x5_Caf
End
