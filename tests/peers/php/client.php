<?php
// Calls the contract in the first argument at the address in the second. It prints each operation that passed.
declare(strict_types=1);

function expect(string $operation, string $json, mixed $actual): void
{
    $found = json_encode($actual, JSON_UNESCAPED_UNICODE);
    echo $found === $json ? $operation : "$operation decoded $found", "\n";
}

$client = new SoapClient($argv[1], ['location' => $argv[2], 'cache_wsdl' => WSDL_CACHE_NONE]);

// One object twice makes PHP send a reference.
$first = (object) ['title' => 'a <é>', 'author' => (object) ['name' => 'Ada', 'born' => 1815], 'tags' => ['x', 'y']];
$books = [$first, (object) ['title' => 'b', 'author' => null, 'tags' => []], $first];
expect('shelve', json_encode(array_reverse($books), JSON_UNESCAPED_UNICODE), $client->shelve($books, 7));
expect('turn', '[[3],[1,2]]', $client->turn([[1, 2], [3]]));
expect('look', '{"title":"Notes"}', $client->look(['year' => 1843]));
try {
    $client->find('Notes');
} catch (SoapFault $fault) {
    $detail = $fault->detail->fault;
    expect('find', '["Lost",{"why":"Notes","shelf":3}]', [$detail->enc_stype, $detail->enc_value]);
}
