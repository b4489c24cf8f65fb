// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-air-interface.h"

#include "../../numerics/netmimo-kernels.h"
#include "netmimo-ageing.h"
#include "netmimo-reciprocity-errors.h"

#include "ns3/netmimo-config-error.h"

#include <algorithm>
#include <utility>

namespace ns3::netmimo
{

void
AirInterface::Load(const Transmission& transmission, ChannelStore& store, bool allSites)
{
    constexpr double maxBytes = 4e9;

    const uint32_t antennas = store.antennas;
    m_index.Load(transmission, *store.gains, antennas);
    if (allSites)
    {
        m_index.AddSilentSites();
    }
    m_transmission = &transmission;
    m_antennas = antennas;
    m_store = &store;
    m_fading = store.fading;
    m_userAntennas = store.gains->GetUserAntennas();
    m_sounded = store.sounder != nullptr;
    m_waitSeconds = GetFronthaulWait(transmission, *store.gains);
    m_weak.Load(m_index, transmission.direction, !m_sounded);
    const size_t links = SortLinks();
    m_slow.clear();
    const size_t sites = m_index.GetSites().size();
    if (1.0 * antennas *
            (links * (m_userAntennas > 1 ? m_userAntennas + 1 : 1) +
             sites * m_index.GetPilotLength()) *
            sizeof(Kernels::Complex) >
        maxBytes)
    {
        Refuse("the channels between ",
               sites * antennas,
               " antennas and ",
               m_index.GetUsers().size(),
               " active users need more than 4 GB; use fewer antennas or cells");
    }
    m_channels.Reserve(antennas * links);
    m_arrays.Reserve(m_userAntennas > 1 ? antennas * links * m_userAntennas : 0);
    m_directions.resize(m_userAntennas > 1 ? m_index.GetUsers().size() * m_userAntennas : 0);
    m_heard.Reserve(antennas * sites * m_index.GetPilotLength());
    m_noises.Reserve(links < sites * m_index.GetUsers().size()
                         ? antennas * sites * m_index.GetPilotLength()
                         : 0);
}

void
AirInterface::KeepStrongest(uint32_t site, uint32_t perPilot)
{
    std::vector<Role>& roles = m_sites[m_index.GetSiteRank(site)].roles;
    const auto getEnergy = [&](uint32_t beam) {
        return m_index.GetPilotEnergy(beam) * m_index.GetGain(beam, site);
    };
    thread_local std::vector<double> highest; // By pilot, in falling order
    highest.assign(size_t{perPilot} * m_index.GetPilotLength(), 0);
    for (uint32_t beam = 0; beam < roles.size(); ++beam)
    {
        double* ofPilot = &highest[m_index.GetPilot(beam) * perPilot];
        double energy = getEnergy(beam);
        for (uint32_t place = 0; energy > ofPilot[perPilot - 1] && place < perPilot; ++place)
        {
            if (energy > ofPilot[place])
            {
                std::swap(energy, ofPilot[place]);
            }
        }
    }
    for (uint32_t beam = 0; beam < roles.size(); ++beam)
    {
        if (getEnergy(beam) < highest[(m_index.GetPilot(beam) + 1) * perPilot - 1])
        {
            roles[beam] = WEAK;
        }
    }
}

size_t
AirInterface::SortLinks()
{
    const auto& users = m_index.GetUsers();
    m_sites.resize(m_index.GetSites().size());
    for (const uint32_t site : m_index.GetSites())
    {
        auto& roles = m_sites[m_index.GetSiteRank(site)].roles;
        roles.resize(users.size());
        std::transform(users.begin(), users.end(), roles.begin(), [&](uint32_t user) {
            return m_fading->IsWeak(site, user) ? WEAK : INTERFERES;
        });
        if (m_transmission->IsCellFree())
        {
            // A site's work then does not grow with the network. Manual: "Cell-free processing".
            constexpr uint32_t strongPerPilot = 4;
            KeepStrongest(site, strongPerPilot);
        }
    }
    for (const ClusterTransmission& cluster : m_transmission->clusters)
    {
        for (const uint32_t site : cluster.sites)
        {
            auto& roles = m_sites[m_index.GetSiteRank(site)].roles;
            for (const ServedUser& served : cluster.served)
            {
                roles[m_index.GetBeam(served.user)] = KNOWN;
            }
            for (const NulledUser& null : cluster.nulled)
            {
                if (null.site == ALL_SITES || null.site == site)
                {
                    roles[m_index.GetBeam(null.user)] = KNOWN;
                }
            }
        }
    }
    size_t columns = 0;
    size_t arrays = 0;
    for (const uint32_t site : m_index.GetSites())
    {
        SiteLinks& links = m_sites[m_index.GetSiteRank(site)];
        links.beams.clear();
        links.users.clear();
        links.receivers.clear();
        links.noises.assign(m_index.GetPilotLength(), m_index.GetTable().GetRelativePower(site));
        for (uint32_t beam = 0, receiver = 0; beam < users.size(); ++beam)
        {
            const bool further = beam > 0 && users[beam] == users[beam - 1];
            receiver += beam > 0 && !further ? 1 : 0;
            if (further)
            {
                links.roles[beam] = links.roles[beam - 1];
            }
            if (links.roles[beam] == WEAK)
            {
                links.noises[m_index.GetPilot(beam)] +=
                    m_index.GetPilotEnergy(beam) * m_index.GetGain(beam, site);
                m_weak.Add(beam, site);
                continue;
            }
            links.beams.push_back(beam);
            if (!further)
            {
                links.users.push_back(users[beam]);
                links.receivers.push_back(receiver);
            }
        }
        links.firstAntenna = std::exchange(arrays, arrays + links.users.size() * m_userAntennas);
        links.firstColumn = std::exchange(columns, columns + links.beams.size());
    }
    return columns;
}

void
AirInterface::StartBlock(uint32_t block, GaussianSource random, uint64_t key)
{
    m_look.reset();
    const double seconds = m_transmission->slotSeconds;
    block += m_transmission->firstBlock;
    const double pilotSeconds = std::max(seconds - m_waitSeconds, 0.0);
    if (!m_sounded)
    {
        return Train(block, pilotSeconds, random, key);
    }
    const Carrier& carrier = m_index.GetTable().GetCarrier();
    m_occasion = {carrier.GetSoundingTime(pilotSeconds), block};
    DrawSounded(block, seconds + carrier.blockSeconds / 2, random, key);
}

void
AirInterface::StartLook(uint32_t look, uint64_t key)
{
    m_look = look;
    GaussianSource random(key + 1, look);
    const double seconds = m_transmission->slotSeconds;
    const uint32_t block = m_store->GetBlock(look);
    if (!m_sounded)
    {
        return Train(block, seconds, random, key);
    }
    // The estimates have their mean age.
    const Carrier& carrier = m_index.GetTable().GetCarrier();
    m_occasion = {seconds, block};
    DrawSounded(block,
                seconds + m_waitSeconds + carrier.blockSeconds + carrier.soundingSeconds / 2,
                random,
                key);
}

void
AirInterface::Sound(uint32_t block, double seconds, GaussianSource random, uint64_t key)
{
    m_look.reset();
    Train(block, seconds, random, key, false);
}

void
AirInterface::SaveTraining(Training& training)
{
    training.heard.assign(m_heard.Get(),
                          m_heard.Get() + m_antennas * m_sites.size() * m_index.GetPilotLength());
    training.directions = m_directions;
}

void
AirInterface::UseTraining(Training& training)
{
    blocks += std::exchange(m_pilots, training.heard.data()) != training.heard.data() ? 1 : 0;
}

void
AirInterface::Draw(const FadingBlock& block, bool second, MatrixView channels)
{
    m_look ? m_store->Draw(block, *m_look, second, channels) : m_fading->Draw(block, channels);
}

FadingBlock
AirInterface::Describe(uint32_t site,
                       uint32_t block,
                       double seconds,
                       GaussianSource& random,
                       uint64_t key) const
{
    const GainTable& gains = m_index.GetTable();
    const Carrier& carrier = gains.GetCarrier();
    return {site,
            m_sites[m_index.GetSiteRank(site)].users,
            gains,
            random,
            seconds + carrier.GetDelaySeconds(block),
            carrier.GetFrequencyHz(block),
            key};
}

void
AirInterface::Train(uint32_t block,
                    double slotSeconds,
                    GaussianSource& random,
                    uint64_t key,
                    bool carriesData)
{
    ++blocks;
    m_pilots = m_heard.Get();
    m_again.clear();
    const auto draw = [&](uint32_t site) {
        m_again.push_back(random);
        Draw(Describe(site, block, slotSeconds, random, key), false, GetArrays(site));
    };
    if (m_sounded)
    {
        DrawSoundedSites(block, slotSeconds, random, key, false);
    }
    else if (m_userAntennas > 1)
    {
        std::for_each(m_index.GetSites().begin(), m_index.GetSites().end(), draw);
    }
    if (m_userAntennas > 1)
    {
        FindDirections();
    }
    for (const uint32_t site : m_index.GetSites())
    {
        if (m_userAntennas > 1)
        {
            Project(site);
        }
        else if (!m_sounded)
        {
            draw(site);
        }
        Hear(site, random);
        if (!carriesData)
        {
            continue;
        }
        if (m_fading->IsPersistent())
        {
            // From the middle of a training to that of its data.
            FadingBlock later =
                Describe(site, block, slotSeconds, m_again[m_index.GetSiteRank(site)], key);
            later.seconds += m_waitSeconds + m_index.GetTable().GetCarrier().blockSeconds / 2 /
                                                 m_transmission->trainings;
            Draw(later, true, GetArrays(site));
        }
        else
        {
            AgeChannels(Describe(site, block, slotSeconds, random, key));
        }
        Miscalibrate(site, slotSeconds + m_waitSeconds, random, key);
        if (m_userAntennas > 1 && !Combines())
        {
            Project(site);
        }
    }
    m_receivers.Start(m_index, Combines());
}

void
AirInterface::Miscalibrate(uint32_t site, double seconds, GaussianSource& random, uint64_t key)
{
    ReciprocityErrors errors{m_index.GetTable().GetImpairments(), random, key, seconds};
    if (m_look)
    {
        errors.impairments.calibrationSeconds = 0; // A plan must hold for all times.
    }
    if (m_index.GetAntennaCorrelation() < 1)
    {
        errors.TurnAntennas(site, GetArrays(site));
    }
    if (m_index.GetSiteCorrelation() < 1)
    {
        GetArrays(site) *= errors.DrawSite(site);
    }
}

void
AirInterface::Hear(uint32_t site, GaussianSource& random)
{
    const SiteLinks& own = m_sites[m_index.GetSiteRank(site)];
    const MatrixView channels = GetChannels(site);
    MatrixView heard = GetHeardPilots(site);
    random.Draw(heard.data(), heard.size());
    heard.bottomRows(m_antennas - m_index.GetTable().GetAntennas(site, m_antennas)).setZero();
    for (Eigen::Index pilot = 0; pilot < heard.cols(); ++pilot)
    {
        if (own.noises[pilot] != 1)
        {
            heard.col(pilot) *= static_cast<float>(std::sqrt(own.noises[pilot]));
        }
    }
    if (own.beams.size() < own.roles.size())
    {
        GetNoises(site) = heard;
    }
    for (Eigen::Index column = 0; column < channels.cols(); ++column)
    {
        const uint32_t beam = own.beams[column];
        const auto amplitude = static_cast<float>(std::sqrt(m_index.GetPilotEnergy(beam)));
        heard.col(m_index.GetPilot(beam)) += amplitude * channels.col(column);
    }
    if (!heard.allFinite())
    {
        Refuse(m_fading->GetInstanceTypeId().GetName(),
               " drew a channel that is not finite; set every entry");
    }
}

void
AirInterface::AgeChannels(const FadingBlock& block)
{
    MatrixView channels = GetArrays(block.site);
    MatrixView fresh(m_work.Reserve(channels.size()), channels.rows(), channels.cols());
    bool drawn = false;
    for (Eigen::Index column = 0; column < channels.cols(); ++column)
    {
        const uint32_t user = block.users[m_userAntennas == 1 ? column : column / m_userAntennas];
        const double kept = m_index.GetCorrelation(m_index.GetBeam(user));
        if (kept == 1)
        {
            continue;
        }
        if (!std::exchange(drawn, true))
        {
            Draw(block, true, fresh);
            if (m_fading->IsWhite() && fresh == channels && !fresh.isZero(0))
            {
                Refuse(
                    m_fading->GetInstanceTypeId().GetName(),
                    " draws the same channel twice, so it cannot be aged; override IsPersistent");
            }
        }
        const double renewed = std::sqrt(1 - kept * kept);
        channels.col(column) = static_cast<float>(kept) * channels.col(column) +
                               static_cast<float>(renewed) * fresh.col(column);
        if (!m_fading->IsWhite())
        {
            // Both draws hold the mean, which does not age.
            const WideMatrixView mean(m_wide.Reserve(m_antennas), m_antennas, 1);
            m_store->GetMean(block.site, user, m_wide.Get());
            const double surplus =
                (kept + renewed - 1) * std::sqrt(block.gains.Get(user, block.site));
            channels.col(column) -=
                FadingModel::GetAntennaPhase(block.site, user, column % m_userAntennas) *
                (surplus * mean).cast<std::complex<float>>();
        }
    }
}

MatrixView
AirInterface::GetHeardPilots(uint32_t site)
{
    const size_t offset = size_t{m_index.GetSiteRank(site)} * m_antennas * m_index.GetPilotLength();
    return {m_pilots + offset, m_antennas, m_index.GetPilotLength()};
}

MatrixView
AirInterface::GetNoises(uint32_t site)
{
    const size_t offset = size_t{m_index.GetSiteRank(site)} * m_antennas * m_index.GetPilotLength();
    return {m_noises.Get() + offset, m_antennas, m_index.GetPilotLength()};
}

MatrixView
AirInterface::GetChannels(uint32_t site)
{
    const SiteLinks& links = m_sites[m_index.GetSiteRank(site)];
    return MatrixView(m_channels.Get() + links.firstColumn * m_antennas,
                      m_antennas,
                      links.beams.size());
}

} // namespace ns3::netmimo
