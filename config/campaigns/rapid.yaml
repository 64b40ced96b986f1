# yaml-language-server: $schema=../campaign.schema.json
# The last seven days:  phasecomb run --config rapid.yaml --from -7 --to -1 --out products
centers:
  COD: { product: COD0OPSRAP }
  GFZ: { product: GFZ0MGXRAP }
  WUM: { product: WUM0MGXRAP }
  ESA: { product: ESA0OPSRAP }
  GRG: { product: GRG0OPSRAP }
  IGS: { product: IGS0OPSRAP, role: comparison }
minCenters: 2
output: { prefix: CMB0OPSRAP }
