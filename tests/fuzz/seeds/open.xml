<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope"
            xmlns="urn:c" xmlns:o="urn:c:other" xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <s:Header><price s:mustUnderstand="true" s:role="urn:r">1</price></s:Header>
  <s:Body>
    <drawing><wheel><radius>2</radius></wheel><main xsi:type="o:New" a="1"><label xmlns=""/><b>o:c</b></main></drawing>
    <open o:flag="1"><anything>a<paragraph>o:b<em/></paragraph></anything><scalar xsi:type="xs:QName">o:q</scalar><o:x/></open>
  </s:Body>
</s:Envelope>
