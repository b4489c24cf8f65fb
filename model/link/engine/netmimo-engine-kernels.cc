// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-engine-kernels.h"

#include "netmimo-span-body.h"

namespace ns3::netmimo
{

namespace
{

/// One user's powers on a block in each lane.
struct LanePowers
{
    /// \param z five normal numbers of the variance 1/2. Manual: "Fitted distributions"
    static LanePowers Draw(const FittedDistributions& fit, const Floats* z)
    {
        const Floats signal = Norm({fit.amplitude + fit.realSpread * z[0], fit.imagSpread * z[1]});
        const Floats excess = signal * fit.inverseSignal - 1;
        const auto draw = [excess](const FittedDistributions::Cube& cube, Floats normal) {
            const Floats root = cube.centre + cube.spread * normal;
            const Floats power = (cube.floor + root * root * root) * (1 + cube.coupling * excess);
            return power > 0 ? power : Floats{};
        };
        return {signal,
                draw(fit.intra, z[2]),
                draw(fit.inter, z[3]),
                draw(fit.contamination, z[4])};
    }

    Floats signal;
    Floats intra;
    Floats inter;
    Floats contamination;
};

inline void
DrawPowers(const FittedDistributions* fits,
           const uint32_t* users,
           size_t count,
           size_t blocks,
           GeneratorLanes& lanes,
           const SinrDigest& out)
{
    using Wide = double __attribute__((vector_size(8 * LANES), may_alias, aligned(8)));
    constexpr size_t perRound = 5;
    constexpr size_t mostSummed = 256; // In single precision

    Generator random(lanes);
    Complexes batch[16 * perRound];
    const auto* normals = reinterpret_cast<const Floats*>(batch);
    size_t next = 2 * std::size(batch);
    Integers places;
    for (size_t lane = 0; lane < LANES; ++lane)
    {
        places[lane] = lane;
    }
    for (size_t user = 0; user < count; ++user)
    {
        StreamSums& total = out.sums[user] = {{users[user]}};
        for (size_t first = 0; first < blocks;)
        {
            LanePowers sums{};
            Floats sinrSum{};
            for (const size_t end = std::min(first + mostSummed, blocks); first < end;
                 first += LANES)
            {
                if (next == 2 * std::size(batch))
                {
                    random.Draw(batch, std::size(batch));
                    next = 0;
                }
                const auto [signal, intra, inter, contamination] =
                    LanePowers::Draw(fits[user], normals + (next += perRound) - perRound);
                const Floats sinr = signal / (1 + intra + inter + contamination);
                const size_t entry = user * blocks + first;
                *reinterpret_cast<Wide*>(out.sinrs + entry) = __builtin_convertvector(sinr, Wide);
                const Floats exists =
                    places < static_cast<int32_t>(end - first) ? Floats{} + 1 : Floats{};
                sums = {sums.signal + exists * signal,
                        sums.intra + exists * intra,
                        sums.inter + exists * inter,
                        sums.contamination + exists * contamination};
                sinrSum += exists * sinr;
                for (size_t lane = 0; out.parts != nullptr && lane < std::min(LANES, end - first);
                     ++lane)
                {
                    out.parts[entry + lane] = {users[user],
                                               signal[lane],
                                               intra[lane],
                                               inter[lane],
                                               contamination[lane]};
                }
            }
            total.powers.signal += SumLanes(sums.signal);
            total.powers.intraCluster += SumLanes(sums.intra);
            total.powers.interCluster += SumLanes(sums.inter);
            total.powers.contamination += SumLanes(sums.contamination);
            total.sinrs += SumLanes(sinrSum);
        }
    }
}

} // namespace

const EngineKernels BASELINE_ENGINE_KERNELS{SimulateSpans, DrawPowers};

} // namespace ns3::netmimo
