# yaml-language-server: $schema=../campaign.schema.json
# The four products that began two days ago:  phasecomb run --config ultra-rapid.yaml --day -2 --out products
centers:
  COD: { product: COD0OPSULT, erp: true }
  EMR: { product: EMR0OPSULT, erp: true }
  ESA: { product: ESA0OPSULT, erp: true }
  GFZ: { product: GFZ0OPSULT, erp: true }
  GRG: { product: GRG0OPSULT, erp: true }
  SIO: { product: SIO0OPSULT, erp: true }
  USN: { product: USN0OPSULT, erp: true }
  WHU: { product: WHU0OPSULT, erp: true }
minCenters: 3
antex: { product: IGS-ANTEX }
metadata: { product: IGS-METADATA }
