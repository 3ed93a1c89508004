locales: [en, es, de]
delivery:
  public: true
  siteUrl: http://127.0.0.1:4321
