# yaml-language-server: $schema=../campaign.schema.json
# A final week, two to three weeks after its end:  phasecomb run --config final.yaml --week -3 --out products
centers:
  COD: { product: COD0OPSFIN, attitude: true, erp: true }
  GRG: { product: GRG0OPSFIN, attitude: true, erp: true }
  WUM: { product: WUM0MGXFIN, attitude: true, erp: true }
  EMR: { product: EMR0OPSFIN, erp: true }
  ESA: { product: ESA0OPSFIN, erp: true }
  GFZ: { product: GFZ0OPSFIN, erp: true }
  JGX: { product: JGX0OPSFIN, erp: true }
  JPL: { product: JPL0OPSFIN, attitude: true, erp: true }
  MIT: { product: MIT0OPSFIN, erp: true }
  IGS: { product: IGS0OPSFIN, erp: true, role: comparison }
antex: { product: IGS-ANTEX }
metadata: { product: IGS-METADATA }
minCenters: 3
