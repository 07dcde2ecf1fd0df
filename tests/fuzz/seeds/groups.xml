<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"
            xmlns="urn:c" xmlns:o="urn:c:other" xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <s:Body>
    <log><note>a</note><key>k</key><value>v</value><count>1</count></log>
    <twice><a>1</a><a>2</a><b>0</b></twice>
    <point><y>2</y><x>1</x></point>
    <tree><left/><child/><sum><negated><number>1</number></negated></sum></tree>
  </s:Body>
</s:Envelope>
