<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
            xmlns:lib="urn:example:library" xmlns:bf="http://docs.oasis-open.org/wsrf/bf-2">
  <s:Body>
    <s:Fault>
      <faultcode>s:Client</faultcode>
      <faultstring>The loan was refused</faultstring>
      <detail>
        <lib:MemberFault xsi:type="lib:LoanLimitFaultType">
          <bf:Timestamp>2026-05-04T09:30:00Z</bf:Timestamp>
          <bf:Description>Return a book first</bf:Description>
          <bf:FaultCause>
            <lib:TitleFault>
              <bf:Timestamp>2026-05-01T00:00:00Z</bf:Timestamp>
              <bf:Description>This book is overdue</bf:Description>
              <lib:isbn>978-0-00-000000-2</lib:isbn>
            </lib:TitleFault>
          </bf:FaultCause>
          <lib:member>m-17</lib:member>
          <lib:limit>5</lib:limit>
        </lib:MemberFault>
      </detail>
    </s:Fault>
  </s:Body>
</s:Envelope>
