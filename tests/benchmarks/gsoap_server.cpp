// Serves quotes.wsdl with gSOAP, with a thread for each connection, and prints its address.
#include <iostream>
#include <thread>

#include "QuotesSoap.nsmap"
#include "soapH.h"

int __ns1__Ask(struct soap *, _ns1__Ask *ask, _ns1__Quote &quote) {
  quote.symbol = ask->symbol;
  quote.price = 12.5 * ask->count;
  return SOAP_OK;
}

static void serve(struct soap *context) {
  while (!soap_begin_serve(context) && !soap_serve_request(context)) {
    soap_destroy(context);
    soap_end(context);
  }
  soap_free(context);
}

int main() {
  struct soap *context = soap_new1(SOAP_XML_TREE | SOAP_C_UTFSTRING | SOAP_IO_KEEPALIVE);
  context->max_keep_alive = 0;
  context->socket_flags = MSG_NOSIGNAL;
  sockaddr_in address;
  socklen_t length = sizeof address;
  if (getsockname(soap_bind(context, "127.0.0.1", 0, 128), (sockaddr *)&address, &length)) return 1;
  std::cout << "http://127.0.0.1:" << ntohs(address.sin_port) << "/" << std::endl;
  while (soap_valid_socket(soap_accept(context))) {
    context->keep_alive = -1;
    std::thread(serve, soap_copy(context)).detach();
  }
}
