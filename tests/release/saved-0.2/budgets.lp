Maximize
 obj: +700 x0_Robot +100 x1_Power +260 x2_Lease +640 x3_Build +420 x4_Portal +310 x5_Caf +100
Subject To
 r0_weight: +400 x0_Robot +150 x1_Power +200 x2_Lease +500 x3_Build +250 x4_Portal +120 x5_Caf
 <= 1000
 r1_all: +1 x0_Robot +1 x1_Power +1 x2_Lease +1 x3_Build +1 x4_Portal +1 x5_Caf >= 0
 r1_all_high: +1 x0_Robot +1 x1_Power +1 x2_Lease +1 x3_Build +1 x4_Portal +1 x5_Caf <= 6
 r2_hours: +300 x0_Robot +40 x1_Power +20 x2_Lease +200 x3_Build +260 x4_Portal +90 x5_Caf >= 100
 r2_hours_high: +300 x0_Robot +40 x1_Power +20 x2_Lease +200 x3_Build +260 x4_Portal +90 x5_Caf
 <= 500
 r3_outlay_North: +400 x0_Robot +150 x1_Power <= 500
 r4_outlay_South: +200 x2_Lease +500 x3_Build >= 100
 r4_outlay_South_high: +200 x2_Lease +500 x3_Build <= 500
 r5_outlay_East: +120 x5_Caf <= 500
 r6: +0.5 x0_Robot -1.25 x1_Power +2 x2_Lease +1 x4_Portal +0.1 x5_Caf <= 2.6
Binaries
 x0_Robot x1_Power x2_Lease x3_Build x4_Portal x5_Caf
End
