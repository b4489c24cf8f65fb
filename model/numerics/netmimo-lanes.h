// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_LANES_H
#define NETMIMO_LANES_H

// Single-precision arithmetic on several numbers at once. Included once per instruction set.

#include "netmimo-kernels.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace ns3::netmimo
{

namespace
{

#ifdef __AVX2__
constexpr size_t LANES = 8;
#else
constexpr size_t LANES = 4;
#endif

using Floats = float __attribute__((vector_size(4 * LANES), may_alias));
using Words = uint32_t __attribute__((vector_size(4 * LANES)));
using Integers = int32_t __attribute__((vector_size(4 * LANES)));

/// One complex number per lane.
struct Complexes
{
    Floats re;
    Floats im;
};

inline void
AddScaled(Complexes& sum, float scale, const Complexes& a)
{
    sum.re += scale * a.re;
    sum.im += scale * a.im;
}

/// sum += a b
inline void
AddProduct(Complexes& sum, const Complexes& a, const Complexes& b)
{
    sum.re = sum.re + a.re * b.re - a.im * b.im;
    sum.im = sum.im + a.re * b.im + a.im * b.re;
}

/// sum += conj(a) b
inline void
AddInner(Complexes& sum, const Complexes& a, const Complexes& b)
{
    sum.re = sum.re + a.re * b.re + a.im * b.im;
    sum.im = sum.im + a.re * b.im - a.im * b.re;
}

/// \return a^H b
inline Complexes
Dot(const Complexes* a, const Complexes* b, size_t length)
{
    // Four sums, so that no addition waits for the one before.
    Floats sums[4] = {};
    for (size_t i = 0; i < length; ++i)
    {
        sums[0] += a[i].re * b[i].re;
        sums[1] += a[i].im * b[i].im;
        sums[2] += a[i].re * b[i].im;
        sums[3] += a[i].im * b[i].re;
    }
    return {sums[0] + sums[1], sums[2] - sums[3]};
}

inline Floats
Norm(const Complexes& a)
{
    return a.re * a.re + a.im * a.im;
}

inline Floats
Sqrt(Floats x)
{
#ifdef __AVX2__
    return _mm256_sqrt_ps(x);
#else
    for (size_t lane = 0; lane < LANES; ++lane)
    {
        x[lane] = std::sqrt(x[lane]);
    }
    return x;
#endif
}

inline float
SumLanes(Floats x)
{
#ifdef __AVX2__
    const __m128 half = _mm256_castps256_ps128(x) + _mm256_extractf128_ps(x, 1);
#else
    const Floats half = x;
#endif
    return (half[0] + half[2]) + (half[1] + half[3]);
}

template <typename To, typename From>
inline To
BitCast(From from)
{
    To to;
    std::memcpy(&to, &from, sizeof to);
    return to;
}

/// Blackman and Vigna's xoshiro128+ in every lane, and Gaussians from it.
class Generator
{
  public:
    explicit Generator(GeneratorLanes& state)
        : m_state(state)
    {
    }

    /// \return 32 bits per lane, of which the lowest few are weak
    Words DrawBits()
    {
        Words bits;
        Use([&bits](auto next) { bits = next(); });
        return bits;
    }

    /**
     * Fill out with circular Gaussians of variance 1, by Box and Muller's method, which has no
     * branch. The polynomials are good to 1e-5, which no feasible number of draws can detect.
     */
    void Draw(Complexes* out, size_t count)
    {
        Use([out, count](auto next) {
            for (size_t i = 0; i < count; i += 2)
            {
                // Sixteen bits are enough for an angle.
                const Words angles = next();
                const Floats first = ToRadius(next());
                const Floats second = ToRadius(next());
                out[std::min(i + 1, count - 1)] = Turn(second, angles << 16);
                out[i] = Turn(first, angles);
            }
        });
    }

  private:
    /// \return the point at this radius, at an angle in half a circle
    static Complexes Turn(Floats radius, Words bits)
    {
        // Polynomials for cos(pi x / 2) and sin(pi x / 2), with x from -1 to 1.
        const Floats x = __builtin_convertvector(BitCast<Integers>(bits), Floats) * 0x1p-31F;
        const Floats y = x * x;
        return {radius *
                    (0.999993249F + y * (-1.23348367F + y * (0.252578006F - y * 0.0190942463F))),
                radius * x *
                    (1.57079514F + y * (-0.645925842F + y * (0.0795003287F - y * 0.00437080043F)))};
    }

    /// Hand the body a function that steps a copy of the state, which so stays in registers.
    template <typename Body>
    [[gnu::flatten]] void Use(Body body)
    {
        const auto load = [this](size_t word) {
            Words lanes;
            std::memcpy(&lanes, m_state.words + word * LANES, sizeof lanes);
            return lanes;
        };
        Words a = load(0);
        Words b = load(1);
        Words c = load(2);
        Words d = load(3);
        const auto next = [&] {
            const Words result = a + d;
            const Words shifted = b << 9;
            c ^= a;
            d ^= b;
            b ^= c;
            a ^= d;
            c ^= shifted;
            d = (d << 11) | (d >> 21);
            return result;
        };
        body(next);
        const Words state[] = {a, b, c, d};
        std::memcpy(m_state.words, state, sizeof state);
    }

    /// \return the root of an exponential variable. Its sign doubles the angle's half circle
    static Floats ToRadius(Words bits)
    {
        constexpr uint32_t sign = 0x80000000;
        constexpr int32_t rootOfHalf = 0x3f3504f3;

        // -log of a uniform number of 31 bits, from its exponent and its mantissa around 1.
        const auto uniform = BitCast<Integers>(
            __builtin_convertvector(BitCast<Integers>((bits & ~sign) | 1), Floats));
        const Integers exponent = (uniform - rootOfHalf) >> 23;
        const Floats m = BitCast<Floats>(uniform - (exponent << 23)) - 1;
        const Floats square = m * m;
        // A polynomial for -log(1 + m) / m, with 1 + m from sqrt(1/2) to sqrt(2).
        const Floats series = (0.499903616F * m - 1.00000468F) +
                              square * ((0.253978318F * m - 0.332567778F) +
                                        square * (0.143383126F * m - 0.220702996F));
        const Floats energy =
            __builtin_convertvector(31 - exponent, Floats) * 0.693147181F + m * series;
        return BitCast<Floats>(BitCast<Words>(Sqrt(energy)) ^ (bits & sign));
    }

    GeneratorLanes& m_state;
};

} // namespace

} // namespace ns3::netmimo

#endif // NETMIMO_LANES_H
