// Times gSOAP on one document of the storage contract. Prints `name microseconds` lines.
#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <iterator>
#include <sstream>

#include "soapH.h"
#include "StorageSoap.nsmap"

template <typename Work> static void time_it(const char *name, Work work) {
  using Clock = std::chrono::steady_clock;
  double best = 1e18;
  for (int batch = 0; batch < 15; batch++) {
    auto start = Clock::now();
    int runs = 0;
    for (; Clock::now() - start < std::chrono::milliseconds(20); runs++) work();
    best = std::min(best, std::chrono::duration<double, std::micro>(Clock::now() - start).count() / runs);
  }
  std::cout << name << " " << best << "\n";
}

static ns1__StorageFaultType *decode(struct soap *context, const std::string &xml) {
  std::istringstream input(xml);
  context->is = &input;
  ns1__StorageFaultType *fault = nullptr;
  if (!soap_begin_recv(context)) fault = soap_get_ns1__StorageFaultType(context, nullptr, "ns1:StorageFault", nullptr);
  if (!fault || soap_end_recv(context) || fault->volume.empty()) std::exit(1);
  context->is = nullptr;
  return fault;
}

int main(int, char **arguments) {
  std::ifstream file(arguments[1]);
  std::string xml{std::istreambuf_iterator<char>(file), {}};
  // Tree mode spares gSOAP the search for shared objects, which literal XML has no use for.
  struct soap *context = soap_new1(SOAP_XML_TREE | SOAP_C_UTFSTRING);
  soap_set_version(context, 0);
  time_it("decode", [&] {
    decode(context, xml);
    soap_destroy(context);
    soap_end(context);
  });
  ns1__StorageFaultType *fault = decode(context, xml);
  time_it("encode", [&] {
    std::ostringstream output;
    context->os = &output;
    if (soap_write_ns1__StorageFaultType(context, fault)) std::exit(1);
    context->os = nullptr;
  });
}
