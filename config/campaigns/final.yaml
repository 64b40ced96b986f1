# yaml-language-server: $schema=../campaign.schema.json
# A final week, two to three weeks after its end:  phasecomb run --config final.yaml --week -3 --out products
centers:
  COD: { product: COD0OPSFIN }
  GRG: { product: GRG0OPSFIN }
  WUM: { product: WUM0MGXFIN }
  EMR: { product: EMR0OPSFIN }
  ESA: { product: ESA0OPSFIN }
  GFZ: { product: GFZ0OPSFIN }
  JGX: { product: JGX0OPSFIN }
  JPL: { product: JPL0OPSFIN }
  MIT: { product: MIT0OPSFIN }
  IGS: { product: IGS0OPSFIN, role: comparison }
metadata: { product: IGS-METADATA }
minCenters: 3
