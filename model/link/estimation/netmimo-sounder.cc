// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-sounder.h"

#include "../../numerics/netmimo-keyed-random.h"

#include "ns3/netmimo-pilot-assignment.h"

namespace ns3::netmimo
{

Sounder::Sounder(ChannelStore& store, Estimation method, uint64_t key)
    : m_store(store),
      m_method(method),
      m_key(key)
{
}

Sounder::Listener::Listener(Sounder& sounder)
    : estimator(air, sounder.m_method)
{
    // A site without users of its own listens too, as it may be part of a cluster.
    air.Load(sounder.m_sounding, sounder.m_store, true);
    estimator.StartTransmission();
    for (const ClusterTransmission& cell : sounder.m_sounding.clusters)
    {
        sites.insert(sites.end(), cell.served.size(), cell.sites.front());
    }
}

const std::complex<float>*
Sounder::Listener::Estimate(Block& block, uint32_t beam, uint32_t site)
{
    const Eigen::Index antennas = air.GetNAntennas();
    const auto make = [&](std::complex<float>* estimate) {
        air.UseTraining(block.training);
        estimator.Estimate(estimator.Prepare(beam, site), {estimate, antennas, 1});
    };
    if (site == sites[beam])
    {
        if (!block.known[beam])
        {
            make(block.atOwnSites.col(beam).data());
            block.known[beam] = true;
        }
        return block.atOwnSites.col(beam).data();
    }
    const auto [entry, isNew] = block.elsewhere.try_emplace(uint64_t{beam} << 32 | site, antennas);
    if (isNew)
    {
        make(entry->second.data());
    }
    return entry->second.data();
}

Sounder::Listener&
Sounder::GetListener(std::optional<size_t> thread)
{
    if (m_listeners.empty())
    {
        Prepare();
    }
    return m_listeners.try_emplace(thread, *this).first->second;
}

void
Sounder::Prepare()
{
    const GainTable& gains = *m_store.gains;
    const Carrier& carrier = gains.GetCarrier();
    const uint32_t streams = gains.GetMostStreams();
    m_sounding = {carrier.soundingPilots, {}};
    // A cell with more streams than pilots uses them again, as if it were two.
    std::vector<size_t> latest(gains.GetNSites(), SIZE_MAX);
    for (uint32_t user = 0; user < gains.GetNUsers(); ++user)
    {
        const uint32_t site = gains.FindStrongestSite(user);
        if (latest[site] == SIZE_MAX ||
            m_sounding.clusters[latest[site]].served.size() + streams > carrier.soundingPilots)
        {
            latest[site] = m_sounding.clusters.size();
            m_sounding.clusters.push_back({{site}, {}, {}});
        }
        auto& served = m_sounding.clusters[latest[site]].served;
        for (uint32_t stream = 0; stream < streams; ++stream)
        {
            served.push_back(
                {user, static_cast<uint32_t>(served.size()), 0, carrier.soundingPower / streams});
        }
    }
    AssignPilots(
        m_sounding,
        1,
        gains,
        m_store.fading->IsWhite()
            ? Overlap()
            : [this](const GainTable&, uint32_t site, uint32_t a, uint32_t b) {
                  return m_store.GetOverlap(site, a, b);
              });
}

void
Sounder::Sound(const Occasion& occasion, Listener& listener, Block& block) const
{
    const auto nanoseconds = static_cast<uint64_t>(std::llround(1e9 * occasion.seconds));
    listener.air.Sound(occasion.block,
                       occasion.seconds,
                       {MixKeys({m_key, nanoseconds}), occasion.block},
                       m_key);
    block.seconds = occasion.seconds;
    listener.air.SaveTraining(block.training);
    block.atOwnSites.resize(m_store.antennas, listener.sites.size());
    block.known.assign(listener.sites.size(), false);
    block.elsewhere.clear();
}

void
Sounder::SoundAhead(const Occasion& occasion, size_t thread, size_t threads)
{
    std::unique_lock lock(m_mutex);
    Block& block = m_blocks[occasion.block];
    Listener& listener = GetListener(thread);
    ++GetListener().air.blocks; // Its estimator must not take this for the earlier one.
    lock.unlock();
    listener.air.stagger = 1.0 * thread / threads;
    Sound(occasion, listener, block);
    for (uint32_t beam = 0; beam < listener.sites.size(); ++beam)
    {
        listener.Estimate(block, beam, listener.sites[beam]);
    }
}

std::vector<uint32_t>
Sounder::ListDue(double seconds, uint32_t blocks) const
{
    std::vector<uint32_t> due;
    for (uint32_t block = 0; block < blocks; ++block)
    {
        const auto known = m_blocks.find(block);
        if ((block == m_store.GetMiddle(block) || block == m_store.GetSampled(block, seconds)) &&
            (known == m_blocks.end() || known->second.seconds != seconds))
        {
            due.push_back(block);
        }
    }
    return due;
}

Sounder::Block&
Sounder::GetBlock(const Occasion& occasion)
{
    Block& block = m_blocks[occasion.block];
    if (block.seconds != occasion.seconds)
    {
        Sound(occasion, GetListener(), block);
    }
    return block;
}

void
Sounder::GetEstimate(const Occasion& occasion,
                     uint32_t user,
                     uint32_t stream,
                     uint32_t site,
                     std::complex<float>* estimate)
{
    const std::lock_guard lock(m_mutex);
    Listener& listener = GetListener();
    const uint32_t beam = listener.air.GetIndex().GetBeam(user) + stream;
    std::copy_n(listener.Estimate(GetBlock(occasion), beam, site), m_store.antennas, estimate);
}

void
Sounder::GetDirection(const Occasion& occasion,
                      uint32_t user,
                      uint32_t stream,
                      std::complex<float>* weights)
{
    const std::lock_guard lock(m_mutex);
    const size_t beam = GetListener().air.GetIndex().GetBeam(user) + stream;
    const size_t antennas = m_store.gains->GetUserAntennas();
    std::copy_n(&GetBlock(occasion).training.directions[beam * antennas], antennas, weights);
}

void
Sounder::AddError(uint32_t user,
                  uint32_t stream,
                  uint32_t site,
                  bool estimated,
                  double weight,
                  Eigen::MatrixXd& sum)
{
    const std::lock_guard lock(m_mutex);
    Listener& listener = GetListener();
    listener.estimator.AddError(listener.air.GetIndex().GetBeam(user) + stream,
                                site,
                                estimated,
                                weight,
                                sum);
}

} // namespace ns3::netmimo
