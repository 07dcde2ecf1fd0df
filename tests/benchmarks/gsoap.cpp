// Usage: `bench FILE [once]`. Times gSOAP on a fault of the storage contract or, built with -DORDERS, on an envelope
// with a list of orders. Prints `name microseconds` lines.
#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <iterator>
#include <sstream>

#include "soapH.h"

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

#ifdef ORDERS
#include "ns1.nsmap"
using Value = ns1__OrderList;
static const short SOAP_VERSION = 1;

static Value *get(struct soap *context) {
  if (soap_envelope_begin_in(context) || soap_recv_header(context) || soap_body_begin_in(context)) return nullptr;
  Value *list = soap_get_ns1__OrderList(context, nullptr, "ns1:ListOrdersResponse", nullptr);
  return !list || list->order.empty() || soap_body_end_in(context) || soap_envelope_end_in(context) ? nullptr : list;
}

static int put(struct soap *context, Value *list) { return soap_write_ns1__OrderList(context, list); }
#else
#include "StorageSoap.nsmap"
using Value = ns1__StorageFaultType;
static const short SOAP_VERSION = 0;

static Value *get(struct soap *context) {
  Value *fault = soap_get_ns1__StorageFaultType(context, nullptr, "ns1:StorageFault", nullptr);
  return !fault || fault->volume.empty() ? nullptr : fault;
}

static int put(struct soap *context, Value *fault) { return soap_write_ns1__StorageFaultType(context, fault); }
#endif

static Value *decode(struct soap *context, std::istream &&input) {
  context->is = &input;
  Value *value = soap_begin_recv(context) ? nullptr : get(context);
  if (!value || soap_end_recv(context)) std::exit(1);
  context->is = nullptr;
  return value;
}

int main(int count, char **arguments) {
  // Tree mode spares gSOAP the search for shared objects, which literal XML has no use for.
  struct soap *context = soap_new1(SOAP_XML_TREE | SOAP_C_UTFSTRING);
  soap_set_version(context, SOAP_VERSION);
  std::ifstream file(arguments[1]);
  // gSOAP reads a stream, so its peak memory need not include the message.
  if (count > 2) return !decode(context, std::move(file));
  std::string xml{std::istreambuf_iterator<char>(file), {}};
  time_it("decode", [&] {
    decode(context, std::istringstream(xml));
    soap_destroy(context);
    soap_end(context);
  });
  Value *value = decode(context, std::istringstream(xml));
  time_it("encode", [&] {
    std::ostringstream output;
    context->os = &output;
    if (put(context, value)) std::exit(1);
    context->os = nullptr;
  });
}
