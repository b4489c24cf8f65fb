// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-gaussian-source.h"

#include "netmimo-kernels.h"

namespace ns3::netmimo
{

namespace
{

/// Steele, Lea and Flood's SplitMix64, the recommended way to seed xoshiro.
uint64_t
SplitMix(uint64_t& state)
{
    uint64_t z = state += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
}

} // namespace

GaussianSource::GaussianSource()
    : m_seeds(CreateObject<UniformRandomVariable>())
{
}

void
GaussianSource::Draw(std::complex<float>* out, size_t count)
{
    const auto drawWord = [this] { return static_cast<uint64_t>(m_seeds->GetValue(0, 0x1p32)); };
    uint64_t key = drawWord() << 32;
    key |= drawWord();

    GeneratorLanes lanes;
    for (auto& word : lanes.words)
    {
        for (auto& ofLane : word)
        {
            ofLane = static_cast<uint32_t>(SplitMix(key));
        }
    }
    GetKernels().drawGaussians(lanes, out, count);
}

int64_t
GaussianSource::AssignStreams(int64_t stream)
{
    m_seeds->SetStream(stream);
    return 1;
}

} // namespace ns3::netmimo
