<?php
// Calls meter.wsdl, as published at the URL in its argument, in SOAP 1.2 and with gzip. It prints what it decoded.
declare(strict_types=1);

$client = new SoapClient($argv[1], [
    'soap_version' => SOAP_1_2,
    'compression' => SOAP_COMPRESSION_GZIP | 5,
    'cache_wsdl' => WSDL_CACHE_NONE,
    'trace' => true,
]);
echo $client->report(['a'], [[1, 2], [3, 4]], '2026-03-01T12:00:27.300Z', 'n'), "\n";
$reply = new DOMDocument();
$reply->loadXML($client->__getLastResponse());
echo $reply->getElementsByTagNameNS('http://www.w3.org/2003/05/soap-rpc', 'result')[0]->textContent, "\n";
