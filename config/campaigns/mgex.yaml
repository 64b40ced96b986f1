# yaml-language-server: $schema=../campaign.schema.json
# A week of the multi-GNSS products:  phasecomb run --config mgex.yaml --week -4 --out products
centers:
  COD: { product: COD0MGXFIN }
  GRG: { product: GRG0MGXFIN }
  GFZ: { product: GFZ0MGXRAP }
  WUM: { product: WUM0MGXFIN }
antex: { product: IGS20-ANTEX } # IGS14-ANTEX before GPS week 2238
metadata: { product: IGS-METADATA }
minCenters: 2
output: { prefix: CMB0MGXFIN }
