#pragma once

#include "image/decode.hpp"
#include "image/encode.hpp"
#include "image/gpu/container_encoder.hpp"

// One decoder and encoder for each format. Other layers go through decode.hpp and encode.hpp.
namespace texrender {

Image decode_png(ByteView file, Orientation orientation);
Image decode_jpeg(ByteView file, Orientation orientation);
Image decode_webp(ByteView file, Orientation orientation);
Image decode_gif(ByteView file);
Image decode_bmp(ByteView file);
Image decode_tga(ByteView file);
Image decode_radiance(ByteView file);
Image decode_exr(ByteView file);
Image decode_tiff(ByteView file);
Image decode_psd(ByteView file);
Image decode_pnm(ByteView file);
/// These give an image of no size for a mip level that the file lacks.
Image decode_dds(ByteView file, const BlockDecoder& decode_blocks, std::uint32_t wanted_level = 0);
Image decode_ktx2(ByteView file, const BlockDecoder& decode_blocks, std::uint32_t wanted_level = 0);

/// Decodes TGA or Apple's PNG with stb_image. stb_image makes up whatever a short file lacks, so the caller checks
/// first that the file is whole, and that its `pixels` are within the limits.
Image decode_with_stb(ByteView file, std::string_view format, std::int64_t pixels);

/// None for a still image.
std::optional<Frames> png_frames(ByteView file);
std::optional<Frames> gif_frames(ByteView file);
std::optional<Frames> webp_frames(ByteView file);

/// TGA has no signature: this tells whether the first bytes make sense as its header.
bool looks_like_tga(ByteView file);

Bytes encode_png(const Image& image, const EncodeOptions& options);
Bytes encode_jpeg(const Image& image, int quality);
Bytes encode_webp(const Image& image, const EncodeOptions& options);
Bytes encode_radiance(const Image& image);
Bytes encode_exr(const Image& image, bool half_floats);
Bytes encode_tga(const Image& image);
Bytes encode_bmp(const Image& image);
/// All that comes before the texels.
Bytes dds_header(const TextureShape& shape);
Bytes ktx2_header(const TextureShape& shape);
/// RGBA bytes as BC1, BC3, BC4 or BC5.
Bytes compress_blocks(const Image& image, BlockFormat format);

std::unique_ptr<AnimationEncoder> start_png(const AnimationPlan& plan, Spool& file);
std::unique_ptr<AnimationEncoder> start_webp(const AnimationPlan& plan, Spool& file);
std::unique_ptr<AnimationEncoder> start_gif(const AnimationPlan& plan, Spool& file);
std::unique_ptr<AnimationEncoder> start_video(ImageFormat format, const AnimationPlan& plan, Spool& file);

/// How long a frame lasts on a coarse clock, so that the roundings do not add up.
int frame_ticks(int frame, double fps, double ticks_per_second);

}  // namespace texrender
