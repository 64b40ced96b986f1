# yaml-language-server: $schema=../campaign.schema.json
# Three centers whose files you have downloaded. Copy this file beside them.
centers:
  COD:
    orbit: COD0OPSFIN_{yyyy}{ddd}0000_01D_05M_ORB.SP3.gz
    clock: COD0OPSFIN_{yyyy}{ddd}0000_01D_30S_CLK.CLK.gz
    bias: COD0OPSFIN_{yyyy}{ddd}0000_01D_01D_OSB.BIA.gz
  GRG:
    orbit: GRG0MGXFIN_{yyyy}{ddd}0000_01D_05M_ORB.SP3.gz
    clock: GRG0MGXFIN_{yyyy}{ddd}0000_01D_30S_CLK.CLK.gz
    bias: GRG0MGXFIN_{yyyy}{ddd}0000_01D_01D_OSB.BIA.gz
  ESA: # no biases, so float
    orbit: ESA0OPSFIN_{yyyy}{ddd}0000_01D_05M_ORB.SP3.gz
    clock: ESA0OPSFIN_{yyyy}{ddd}0000_01D_30S_CLK.CLK.gz
antex: igs20.atx # igs14.atx before GPS week 2238
metadata: igs_satellite_metadata.snx
minCenters: 2
