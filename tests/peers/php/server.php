<?php
// Serves the contract in $CONTRACT. Each operation checks what it decoded, and faults if that is wrong.
declare(strict_types=1);

function expect(string $json, mixed $actual): void
{
    $found = json_encode($actual, JSON_UNESCAPED_UNICODE);
    if ($found !== $json) {
        throw new SoapFault('Client', "decoded $found");
    }
}

final class Archive
{
    public function shelve(array $books, int $shelf): array
    {
        expect('[[{"title":"a <é>","author":{"name":"Ada","born":1815},"tags":["x","y"]},'
            . '{"title":"b","author":null,"tags":[]}],7]', [$books, $shelf]);
        return [$books[0], $books[1], $books[0]];
    }

    public function find(string $title): never
    {
        $lost = new SoapVar((object) ['why' => $title, 'shelf' => 3], SOAP_ENC_OBJECT, 'Lost', 'urn:archive');
        throw new SoapFault('Server', 'lost', null, $lost, 'Lost');
    }

    public function turn(array $grid): array
    {
        expect('[[1,2],[3]]', $grid);
        return array_reverse($grid);
    }

    public function look(array $query): array
    {
        expect('{"year":1843}', $query);
        return ['title' => 'Notes'];
    }
}

$server = new SoapServer(getenv('CONTRACT'), ['cache_wsdl' => WSDL_CACHE_NONE]);
$server->setClass(Archive::class);
$server->handle();
