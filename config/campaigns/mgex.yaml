# yaml-language-server: $schema=../campaign.schema.json
# A week of the multi-GNSS products:  phasecomb run --config mgex.yaml --week -4 --out products
centers:
  COD: { product: COD0MGXFIN, attitude: true, erp: true }
  GRG: { product: GRG0MGXFIN, attitude: true, erp: true }
  GFZ: { product: GFZ0MGXRAP, attitude: true, erp: true }
  WUM: { product: WUM0MGXFIN, attitude: true, erp: true }
antex: { product: IGS-ANTEX }
metadata: { product: IGS-METADATA }
minCenters: 2
output: { prefix: CMB0MGXFIN }
