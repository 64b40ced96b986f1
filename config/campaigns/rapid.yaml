# yaml-language-server: $schema=../campaign.schema.json
# The last seven days:  phasecomb run --config rapid.yaml --from -7 --to -1 --out products
centers:
  COD: { product: COD0OPSRAP, attitude: true, erp: true }
  GFZ: { product: GFZ0MGXRAP, attitude: true, erp: true }
  WUM: { product: WUM0MGXRAP, attitude: true, erp: true }
  ESA: { product: ESA0OPSRAP, erp: true }
  GRG: { product: GRG0OPSRAP, attitude: true, erp: true }
  IGS: { product: IGS0OPSRAP, erp: true, role: comparison }
antex: { product: IGS-ANTEX }
metadata: { product: IGS-METADATA }
minCenters: 2
output: { prefix: CMB0OPSRAP }
