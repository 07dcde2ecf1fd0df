<?php
// Serves meter.wsdl, and answers with all that it decoded.
declare(strict_types=1);

final class Meter
{
    private ?string $token = null;

    public function Login(object $login): void
    {
        $this->token = $login->token;
    }

    public function report(array $names, array $grid, string $at, string $note): string
    {
        $body = file_get_contents('php://input');
        $request = new DOMDocument();
        $request->loadXML(isset($_SERVER['HTTP_CONTENT_ENCODING']) ? gzdecode($body) : $body);
        $itemName = $request->getElementsByTagName('names')[0]->firstChild->nodeName;
        return json_encode([$this->token, $itemName, $names, $grid, $at, $note], JSON_UNESCAPED_UNICODE | JSON_UNESCAPED_SLASHES);
    }
}

$server = new SoapServer(getenv('CONTRACT'), ['cache_wsdl' => WSDL_CACHE_NONE]);
$server->setClass(Meter::class);
$server->handle();
