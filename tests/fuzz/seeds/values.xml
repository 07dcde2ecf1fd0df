<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"
            xmlns="urn:c" xmlns:o="urn:c:other" xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <s:Body>
    <person id="p"><name>A</name><age>7</age><tag>t</tag><colour>red</colour></person>
    <simple><ages>1 2</ages><size>2026-01-02Z</size><zip>00123</zip><marks>7 o:done</marks></simple>
    <gaps version="2"><required xsi:nil="true"/><cost xsi:nil="1" currency="CHF"/><retries/></gaps>
    <o:v xsi:type="xs:duration">-P1Y2M3DT4H5M6.7S</o:v>
  </s:Body>
</s:Envelope>
