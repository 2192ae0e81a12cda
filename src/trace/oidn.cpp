#include "trace/oidn.hpp"

#include <glm/common.hpp>

#include "base/error.hpp"
#include "base/library.hpp"
#include "base/parallel.hpp"

namespace texrender {
namespace {

// From OpenImageDenoise/oidn.h, which Debian does not have.
constexpr int oidn_cpu_device = 1;
constexpr int oidn_three_floats = 3;
using OidnHandle = void*;

class Oidn {
public:
  static const Oidn& get() {
    static const Oidn oidn;
    return oidn;
  }

  template <class Result = void, class... Arguments>
  Result call(const char* name, Arguments... arguments) const {
    return library_.find<Result (*)(Arguments...)>(name)(arguments...);
  }

  void check() const {
    const char* message = nullptr;
    if (call<int>("oidnGetDeviceError", device, &message) != 0)
      throw machine_error("Open Image Denoise failed: {}", message != nullptr ? message : "it gives no reason");
  }

  OidnHandle device = nullptr;

private:
  Oidn() {
    device = call<OidnHandle>("oidnNewDevice", oidn_cpu_device);
    check();
    call("oidnSetDeviceInt", device, "numThreads", thread_limit());
    call("oidnSetDeviceBool", device, "setAffinity", false);
    call("oidnCommitDevice", device);
    check();
  }

  Library library_{
      "libOpenImageDenoise.so.2", R"("denoise": "oidn" needs Open Image Denoise 2)",
      R"(Install conda-forge's openimagedenoise and name its lib folder in LD_LIBRARY_PATH, or use "filter")"};
};

}  // namespace

void require_oidn() {
  Oidn::get();
}

void denoise_with_oidn(std::vector<PixelLight>& means, ivec2 size, float gain) {
  struct Texel {
    vec3 color, albedo, normal, output;
  };
  std::vector<Texel> texels;
  texels.reserve(means.size());
  for (const PixelLight& mean : means) {
    const float share = mean.covered > 0 ? 1 / mean.covered : 0;
    const vec3 albedo = mean.guide.matte_albedo + mean.guide.gloss_albedo + gain * mean.emitted;
    texels.push_back({mean.total() * share, glm::min(albedo * share, 1.0F), mean.guide.relief * share});
  }
  const Oidn& oidn = Oidn::get();
  OidnHandle filter = oidn.call<OidnHandle>("oidnNewFilter", oidn.device, "RT");
  for (const auto& [name, member] : {std::pair("color", &Texel::color),
                                     {"albedo", &Texel::albedo},
                                     {"normal", &Texel::normal},
                                     {"output", &Texel::output}}) {
    oidn.call("oidnSetSharedFilterImage", filter, name, static_cast<void*>(&(texels[0].*member)), oidn_three_floats,
              static_cast<std::size_t>(size.x), static_cast<std::size_t>(size.y), std::size_t{0}, sizeof(Texel),
              sizeof(Texel) * size.x);
  }
  oidn.call("oidnSetFilterBool", filter, "hdr", true);
  // Its own choice of scale would differ from tile to tile, and from frame to frame.
  oidn.call("oidnSetFilterFloat", filter, "inputScale", gain);
  for (const char* step : {"oidnCommitFilter", "oidnExecuteFilter", "oidnReleaseFilter"}) oidn.call(step, filter);
  oidn.check();
  for (std::size_t i = 0; i < means.size(); ++i) {
    means[i].emitted = texels[i].output * means[i].covered;
    means[i].matte = means[i].gloss = vec3(0);
  }
}

}  // namespace texrender
