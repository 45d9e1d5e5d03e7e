Maximize
 obj: +700 x0_Robot +100 x1_Power +260 x2_Lease +640 x3_Build +420 x4_Portal +310 x5_Caf
Subject To
 r0_weight: +400 x0_Robot +150 x1_Power +200 x2_Lease +500 x3_Build +250 x4_Portal +120 x5_Caf
 <= 1000
 r1_Ops: +1 x0_Robot +1 x1_Power >= 0
 r1_Ops_high: +1 x0_Robot +1 x1_Power <= 1
 r2_Sales: +1 x2_Lease >= 0
 r2_Sales_high: +1 x2_Lease <= 1
 r3_Ops_IT: +1 x3_Build >= 0
 r3_Ops_IT_high: +1 x3_Build <= 2
 r4_IT_Sales: +1 x4_Portal >= 0
 r4_IT_Sales_high: +1 x4_Portal <= 2
 r5_IT: +1 x5_Caf >= 0
 r5_IT_high: +1 x5_Caf <= 1
 r6: +1 x2_Lease +1 x4_Portal +1 x5_Caf >= 0
 r6_high: +1 x2_Lease +1 x4_Portal +1 x5_Caf <= 2
 r7: +1 x0_Robot +1 x1_Power +1 x3_Build +1 x5_Caf >= 0
 r7_high: +1 x0_Robot +1 x1_Power +1 x3_Build +1 x5_Caf <= 2
 r8: +1 x0_Robot +1 x1_Power +1 x2_Lease +1 x3_Build +1 x4_Portal +1 x5_Caf = 3
Binaries
 x0_Robot x1_Power x2_Lease x3_Build x4_Portal x5_Caf
End
