# The product lines that a campaign can name, and the archives that hold them. docs/fetching.md explains the keys.
# The addresses come from public documentation and other programs' reports, up to October 2026. They have been tested
# against local servers only.

archives:
  # Other clients find no trusted chain at bdspride. If yours does not either, give it a `certificate`.
  bdspride: { url: 'ftps://bdspride.com/' }
  bkg: { url: 'https://igs.bkg.bund.de/root_ftp/IGS/' }
  bkg-centers: { url: 'https://igs.bkg.bund.de/root_ftp/IGSac/' }
  cddis:
    url: https://cddis.nasa.gov/archive/gnss/
    login: { origin: 'https://urs.earthdata.nasa.gov', variables: EARTHDATA }
  cddis-ftps: { url: 'ftpes://gdc.cddis.eosdis.nasa.gov/gnss/' }
  code: { url: 'https://www.aiub.unibe.ch/download/' }
  esa: { url: 'https://navigation-office.esa.int/products/gnss-products/' }
  gfz: { url: 'https://isdc-data.gfz.de/gnss/products/' }
  gfz-mgex: { url: 'ftp://ftp.gfz-potsdam.de/pub/GNSS/products/mgex/' }
  gssc: { url: 'ftp://gssc.esa.int/gnss/' }
  ign: { url: 'ftp://igs.ign.fr/pub/igs/' }
  igs: { url: 'https://files.igs.org/pub/station/general/' }
  jpl: { url: 'https://sideshow.jpl.nasa.gov/pub/jpligsac/' }
  wuhan: { url: 'ftp://igs.gnsswhu.cn/pub/' }

# For the aliases below; nothing else reads these.
shared:
  - &orbit ['{product}_{yyyy}{ddd}0000_01D_05M_ORB.SP3.gz', '{product}_{yyyy}{ddd}0000_01D_15M_ORB.SP3.gz']
  - &clock ['{product}_{yyyy}{ddd}0000_01D_30S_CLK.CLK.gz', '{product}_{yyyy}{ddd}0000_01D_05M_CLK.CLK.gz']
  - &bias ['{product}_{yyyy}{ddd}0000_01D_01D_OSB.BIA.gz']
  - &attitude ['{product}_{yyyy}{ddd}0000_01D_30S_ATT.OBX.gz']
  - &erp
    - '{product}_{yyyy}{ddd}0000_01D_01D_ERP.ERP.gz'
    - '{product}_{yyyy}{ddd}0000_01D_12H_ERP.ERP.gz'
    - '{product}_{yyyy}{ddd}0000_03D_12H_ERP.ERP.gz'
  # Some final lines have one file a week.
  - &final-erp [*erp, '{product}_{sunday}0000_07D_01D_ERP.ERP.gz']
  - &float { fromWeek: 2238, orbit: *orbit, clock: *clock, erp: *final-erp }
  - &integer { fromWeek: 2238, orbit: *orbit, clock: *clock, bias: *bias, attitude: *attitude, erp: *final-erp }
  - &float-attitude { fromWeek: 2238, orbit: *orbit, clock: *clock, attitude: *attitude, erp: *final-erp }
  - &ultra-rapid
    fromWeek: 2238
    orbit: &ultra-rapid-orbit
      - '{product}_{yyyy}{ddd}{hh}00_02D_05M_ORB.SP3.gz'
      - '{product}_{yyyy}{ddd}{hh}00_02D_15M_ORB.SP3.gz'
    erp: &ultra-rapid-erp ['{product}_{yyyy}{ddd}{hh}00_02D_01D_ERP.ERP.gz']
  - &data-centers
    - { archive: cddis, path: 'products/{week}/' }
    - { archive: ign, path: 'products/{week}/' }
    - { archive: gssc, path: 'products/{week}/' }
    - { archive: cddis-ftps, path: 'products/{week}/' }
  - &bkg { archive: bkg-centers, path: 'products/{week}/' }
  - &wuhan
    - { archive: wuhan, path: 'whu/phasebias/{yyyy}/{kind}/', kinds: [orbit, clock, bias] }
    - { archive: wuhan, path: 'whu/phasebias/{yyyy}/orbit/', kinds: [attitude, erp] }
  # The multi-GNSS products moved into the weekly folders at about week 2238, not everywhere at once.
  - &mgex-centers
    - { archive: cddis, path: 'products/{week}/' }
    - { archive: cddis, path: 'products/mgex/{week}/' }
    - { archive: ign, path: 'products/{week}/' }
    - { archive: ign, path: 'products/mgex/{week}/' }
    - { archive: wuhan, path: 'gps/products/mgex/{week}/' }

products:
  COD0OPSFIN:
    names:
      - *integer
      - toWeek: 2237
        fromWeek: 2004 # the first with phase biases
        orbit: &cod-orbit ['COD{week}{dow}.EPH.Z', 'cod{week}{dow}.eph.Z']
        clock: &cod-clock ['COD{week}{dow}.CLK.Z', 'cod{week}{dow}.clk.Z']
        bias: ['COD{week}{dow}.BIA.Z', 'cod{week}{dow}.bia.Z']
      - { toWeek: 2003, orbit: *cod-orbit, clock: *cod-clock }
    mirrors: [{ archive: code, path: 'CODE/{yyyy}/' }, *data-centers, *bkg]
  COD0OPSRAP:
    reissued: true
    names:
      - fromWeek: 2238
        orbit: ['{product}_{yyyy}{ddd}0000_01D_05M_ORB.SP3', *orbit]
        clock: ['{product}_{yyyy}{ddd}0000_01D_30S_CLK.CLK', *clock]
        bias: ['{product}_{yyyy}{ddd}0000_01D_01D_OSB.BIA', *bias]
        attitude: *attitude
        erp: ['{product}_{yyyy}{ddd}0000_01D_01D_ERP.ERP', *erp]
    mirrors: [{ archive: code, path: CODE/ }, *data-centers, *bkg]
  COD0MGXFIN:
    names:
      - *integer
      - toWeek: 2237
        fromWeek: 2006 # the first with phase biases
        orbit: ['COM{week}{dow}.EPH.Z', *orbit]
        clock: ['COM{week}{dow}.CLK.Z', *clock]
        bias: ['COM{week}{dow}.BIA.Z', *bias]
      - { toWeek: 2005, orbit: ['COM{week}{dow}.EPH.Z', *orbit], clock: ['COM{week}{dow}.CLK.Z', *clock] }
    mirrors: [{ archive: code, path: 'CODE_MGEX/CODE/{yyyy}/' }, *mgex-centers]

  # Without a bias file, CNES/CLS's widelanes are in the clock's header.
  GRG0OPSFIN:
    names: [*integer, { toWeek: 2237, orbit: 'grg{week}{dow}.sp3.Z', clock: 'grg{week}{dow}.clk.Z' }]
    mirrors: *data-centers
  GRG0OPSRAP:
    reissued: true
    names:
      [{ fromWeek: 2230, orbit: *orbit, clock: *clock, bias: *bias, attitude: *attitude, erp: *erp, optional: [bias] }]
    mirrors: *data-centers
  GRG0MGXFIN:
    names:
      - *integer
      - { fromWeek: 2025, toWeek: 2237, orbit: *orbit, clock: *clock }
      - { toWeek: 2024, orbit: 'grm{week}{dow}.sp3.Z', clock: 'grm{week}{dow}.clk.Z' }
    mirrors: *mgex-centers

  GFZ0OPSFIN:
    names: [*float, { toWeek: 2237, orbit: 'gfz{week}{dow}.sp3.Z', clock: 'gfz{week}{dow}.clk.Z' }]
    mirrors: [{ archive: gfz, path: 'final/w{week}/' }, *data-centers]
  GFZ0OPSRAP:
    reissued: true
    names: [{ fromWeek: 2105, orbit: *orbit, clock: *clock, erp: *erp }]
    mirrors: [{ archive: gfz, path: 'rapid/w{week}/' }, *data-centers, *bkg]
  GFZ0MGXRAP: # GFZ's own server has the same product as GBM0MGXRAP
    reissued: true
    names:
      - fromWeek: 2238
        orbit: [*orbit, 'GBM0MGXRAP_{yyyy}{ddd}0000_01D_05M_ORB.SP3.gz']
        clock: [*clock, 'GBM0MGXRAP_{yyyy}{ddd}0000_01D_30S_CLK.CLK.gz']
        bias: [*bias, 'GBM0MGXRAP_{yyyy}{ddd}0000_01D_01D_OSB.BIA.gz']
        attitude: [*attitude, 'GBM0MGXRAP_{yyyy}{ddd}0000_01D_30S_ATT.OBX.gz']
        erp: [*erp, 'GBM0MGXRAP_{yyyy}{ddd}0000_01D_01D_ERP.ERP.gz']
      - { toWeek: 2237, orbit: [*orbit, 'gbm{week}{dow}.sp3.Z'], clock: [*clock, 'gbm{week}{dow}.clk.Z'] }
    mirrors:
      - *mgex-centers
      - *bkg
      - { archive: gfz-mgex, path: '{week}_IGS20/' }
      - { archive: gfz-mgex, path: '{week}/' }

  WUM0MGXRAP:
    reissued: true
    names:
      - orbit: [*orbit, '{product}_{yyyy}{ddd}0000_01D_01M_ORB.SP3.gz']
        clock: *clock
        bias: [*bias, '{product}_{yyyy}{ddd}0000_01D_01D_ABS.BIA.gz']
        attitude: *attitude
        erp: *erp
    mirrors: [*wuhan, { archive: bdspride, path: 'wum/{week}/' }, { archive: ign, path: 'products/mgex/{week}/' }]
  WUM0MGXFIN:
    names:
      - {
          fromWeek: 2238,
          orbit: *orbit,
          clock: *clock,
          bias: [*bias, '{product}_{yyyy}{ddd}0000_01D_30S_OSB.BIA.gz'],
          attitude: *attitude,
          erp: *erp,
        }
      - { toWeek: 2237, orbit: [*orbit, 'wum{week}{dow}.sp3.Z'], clock: [*clock, 'wum{week}{dow}.clk.Z'] }
    mirrors: *mgex-centers

  # No phase biases of these centers are known to us. If you know of some, add them in your campaign.
  ESA0OPSFIN:
    names: [*float, { toWeek: 2237, orbit: 'esa{week}{dow}.sp3.Z', clock: 'esa{week}{dow}.clk.Z' }]
    mirrors: &esa [{ archive: esa, path: '{week}/' }, *data-centers]
  ESA0OPSRAP: { reissued: true, names: [*float], mirrors: *esa }
  ESA0MGNFIN: { names: [{ orbit: *orbit, clock: *clock }], mirrors: [{ archive: esa, path: '{week}/' }] }
  EMR0OPSFIN:
    names: [*float, { toWeek: 2237, orbit: 'emr{week}{dow}.sp3.Z', clock: 'emr{week}{dow}.clk.Z' }]
    mirrors: *data-centers
  EMR0OPSRAP: { reissued: true, names: [*float], mirrors: *data-centers }
  JPL0OPSFIN:
    names: [*float-attitude, { toWeek: 2237, orbit: 'jpl{week}{dow}.sp3.Z', clock: 'jpl{week}{dow}.clk.Z' }]
    mirrors: &jpl [{ archive: jpl, path: '{week}/' }, *data-centers]
  JPL0OPSRAP: { reissued: true, names: [*float-attitude], mirrors: *jpl }
  JGX0OPSFIN: { names: [*float], mirrors: *data-centers }
  JGX0OPSRAP: { reissued: true, names: [*float], mirrors: *data-centers }
  MIT0OPSFIN:
    names: [*float, { toWeek: 2237, orbit: 'mit{week}{dow}.sp3.Z', clock: 'mit{week}{dow}.clk.Z' }]
    mirrors: *data-centers

  # Ultra-rapid lines. A name has the hour of the file's first epoch.
  COD0OPSULT: { reissued: true, names: [*ultra-rapid], mirrors: *data-centers }
  EMR0OPSULT: { reissued: true, names: [*ultra-rapid], mirrors: *data-centers }
  ESA0OPSULT: { reissued: true, names: [*ultra-rapid], mirrors: *data-centers }
  GFZ0OPSULT: { reissued: true, names: [*ultra-rapid], mirrors: *data-centers }
  GRG0OPSULT: { reissued: true, names: [*ultra-rapid], mirrors: *data-centers }
  JGX0OPSULT: { reissued: true, names: [*ultra-rapid], mirrors: *data-centers }
  SIO0OPSULT:
    reissued: true
    names:
      - fromWeek: 2238
        orbit: *ultra-rapid-orbit
        erp: ['{product}_{yyyy}{ddd}{hh}00_03D_06H_ERP.ERP.gz', *ultra-rapid-erp]
    mirrors: *data-centers
  USN0OPSULT: { reissued: true, names: [*ultra-rapid], mirrors: *data-centers }
  WHU0OPSULT: { reissued: true, names: [*ultra-rapid], mirrors: *data-centers }

  # Code biases alone. The line changed its name early in 2024.
  CAS0OPSRAP:
    names: [{ bias: '{product}_{yyyy}{ddd}0000_01D_01D_DCB.BIA.gz' }]
    mirrors:
      - { archive: bkg, path: 'products/{week}/' }
      - { archive: cddis, path: 'products/bias/{yyyy}/' }
      - { archive: cddis-ftps, path: 'products/bias/{yyyy}/' }
  CAS0MGXRAP:
    names: [{ bias: '{product}_{yyyy}{ddd}0000_01D_01D_DCB.BSX.gz' }]
    mirrors: [{ archive: cddis, path: 'products/bias/{yyyy}/' }, { archive: cddis-ftps, path: 'products/bias/{yyyy}/' }]

  # Combinations, to compare with.
  IGS0OPSFIN:
    names:
      - *float
      - { toWeek: 2237, orbit: 'igs{week}{dow}.sp3.Z', clock: ['igs{week}{dow}.clk_30s.Z', 'igs{week}{dow}.clk.Z'] }
    mirrors: &igs [{ archive: bkg, path: 'products/{week}/' }, *data-centers]
  IGS0OPSRAP:
    reissued: true
    names: [*float, { toWeek: 2237, orbit: 'igr{week}{dow}.sp3.Z', clock: 'igr{week}{dow}.clk.Z' }]
    mirrors: *igs
  IGS0OPSULT: { reissued: true, names: [*ultra-rapid], mirrors: *igs }
  IGS2R03FIN:
    names: [{ toWeek: 2237, orbit: *orbit, clock: *clock, bias: *bias, attitude: *attitude }]
    mirrors: *wuhan
  WCC0OPSFIN: { names: [*integer], mirrors: &wcc [{ archive: bdspride, path: 'wcc/{week}/' }] }
  WCC0OPSRAP: { reissued: true, names: [*integer], mirrors: *wcc }

  IGS-STATIONS:
    names:
      [
        {
          observations:
            ['{station}_R_{yyyy}{ddd}0000_01D_30S_MO.crx.gz', '{station}_S_{yyyy}{ddd}0000_01D_30S_MO.crx.gz'],
        },
      ]
    mirrors:
      - { archive: bkg, path: 'obs/{yyyy}/{ddd}/' }
      - { archive: cddis, path: 'data/daily/{yyyy}/{ddd}/{yy}d/' }
      - { archive: ign, path: 'data/{yyyy}/{ddd}/' }

  IGS-METADATA:
    reissued: true
    names: [{ metadata: igs_satellite_metadata.snx }]
    mirrors: &tables [{ archive: igs, path: '' }]
  IGS-ANTEX: # the model of the day's reference frame
    reissued: true
    names: [{ fromWeek: 2238, antex: igs20.atx }, { fromWeek: 1934, toWeek: 2237, antex: igs14.atx }]
    mirrors: *tables
  IGS20-ANTEX: { reissued: true, names: [{ antex: igs20.atx }], mirrors: *tables }
  IGS14-ANTEX: { names: [{ antex: igs14.atx }], mirrors: *tables }
