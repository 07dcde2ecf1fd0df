<?php
// Calls an operation, with arguments in JSON, at each address. The contract comes from the first address.
declare(strict_types=1);

[, , $operation, $json] = $argv;
$arguments = json_decode($json);
$client = new SoapClient("$argv[4]?wsdl", ['cache_wsdl' => WSDL_CACHE_NONE]);
foreach (array_slice($argv, 4) as $address) {
    $client->__setLocation($address);
    try {
        $client->__soapCall($operation, is_array($arguments) ? $arguments : [$arguments]);
        echo "ok\n";
    } catch (SoapFault $fault) {
        echo isset($fault->detail) ? 'fault ' . json_encode($fault->detail) : $fault->getMessage(), "\n";
    }
}
