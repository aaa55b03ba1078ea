#include "live/digest.h"

#include <absl/strings/escaping.h>
#include <fmt/core.h>
#include <openssl/evp.h>

#include <array>
#include <random>

#include "core/error.h"

namespace pampero::live {

std::string sha256(std::string_view bytes) {
  // OpenSSL would otherwise look the algorithm up at each call.
  static const EVP_MD* const algorithm = EVP_MD_fetch(nullptr, "SHA256", nullptr);
  std::array<unsigned char, 32> hash{};
  require(EVP_Digest(bytes.data(), bytes.size(), hash.data(), nullptr, algorithm, nullptr) == 1,
          "OpenSSL provides SHA-256");
  return absl::BytesToHexString({reinterpret_cast<const char*>(hash.data()), hash.size()});
}

std::string digest(std::initializer_list<std::string_view> parts) {
  std::string joined;
  for (const auto part : parts) joined.append(std::to_string(part.size()) + ':').append(part);
  return sha256(joined).substr(0, 32);
}

std::string random_name() {
  thread_local std::random_device random;
  return fmt::format("{:08x}{:08x}", random(), random());
}

}  // namespace pampero::live
