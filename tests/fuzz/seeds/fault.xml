<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope"
            xmlns="urn:c" xmlns:o="urn:c:other" xmlns:xs="http://www.w3.org/2001/XMLSchema"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <s:Body>
    <s:Fault>
      <s:Code><s:Value>s:Sender</s:Value><s:Subcode><s:Value>o:Busy</s:Value></s:Subcode></s:Code>
      <s:Reason><s:Text xml:lang="en">busy</s:Text></s:Reason>
      <s:Detail>
        <p:hisFault xmlns:p="urn:pt" xmlns="" xsi:type="o:New"><Timestamp>2026-01-01T24:00:00.0+01:00</Timestamp>
          <FaultCause xsi:type="p:HerFaultType"><Timestamp>2026-01-01T00:00:00</Timestamp><details/></FaultCause><more/>
        </p:hisFault>
      </s:Detail>
    </s:Fault>
  </s:Body>
</s:Envelope>
