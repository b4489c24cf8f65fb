// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-ray-fading.h"

#include "../../numerics/netmimo-keyed-random.h"

#include "ns3/double.h"
#include "ns3/netmimo-notice.h"
#include "ns3/netmimo-settings.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace ns3::netmimo
{

namespace
{

constexpr double SPEED_OF_LIGHT = 299792458;

Vector
Scale(const Vector& vector, double factor)
{
    return {factor * vector.x, factor * vector.y, factor * vector.z};
}

/// Give notice where clause 7.6.2 would ask for rays with delays of their own.
void
CheckBand(const PanelArray& array, double frequencyHz, double bandwidthHz)
{
    constexpr double mostBandwidthHz = 2e9;

    const double wavelengths = std::max(array.rows * array.subarrayRows * array.verticalSpacing,
                                        array.columns * array.horizontalSpacing);
    if (bandwidthHz > std::min(0.1 * frequencyHz, mostBandwidthHz))
    {
        Note("TR 38.901 holds for a Bandwidth of up to a tenth of the Frequency and 2 GHz, and is "
             "stretched to ",
             bandwidthHz / 1e6,
             " MHz");
    }
    else if (wavelengths > frequencyHz / bandwidthHz)
    {
        Note("an array of ",
             wavelengths,
             " wavelengths is too large for TR 38.901's basic model at this Bandwidth, which "
             "leaves out the delay across it; use at most ",
             std::floor(frequencyHz / bandwidthHz));
    }
}

} // namespace

TypeId
RayFading::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::netmimo::RayFading").SetParent<FadingModel>().SetGroupName("NetMimo");
    return tid;
}

RayFading::RayFading(Ptr<const Tr38901Channel> channel,
                     const Carrier& carrier,
                     std::vector<PanelArray> arrays,
                     uint32_t userAntennas)
    : m_channel(channel),
      m_landscape(channel->GetLandscape()),
      m_strongLinks(ReadAttribute<UintegerValue>(*channel, "StrongLinks")),
      m_instants(2 * carrier.blocksInTime),
      m_frequencyHz(ReadAttribute<DoubleValue>(*channel, "Frequency")),
      m_arrays(std::move(arrays)),
      m_userArray{2 - userAntennas % 2, userAntennas / (2 - userAntennas % 2)},
      m_mutexes(m_arrays.size())
{
    // In one hall the links differ little.
    m_strongLinks *= m_landscape->propagation.settings.environment == Environment::INH ? 2 : 1;
    for (const PanelArray& array : m_arrays)
    {
        CheckBand(array, m_frequencyHz, carrier.bandwidthHz);
    }
}

void
RayFading::Follow(uint32_t index, Ptr<MobilityModel> mobility)
{
    m_users.resize(std::max<size_t>(m_users.size(), index + 1));
    User& user = m_users[index];
    user.links.resize(m_arrays.size());
    user.way = m_landscape->Follow(*mobility);
    if (!user.mobility)
    {
        user.mobility = mobility;
        user.onTurn = MakeBoundCallback(&RayFading::Turn, this, index);
        mobility->TraceConnectWithoutContext("CourseChange", user.onTurn);
    }
    Turn(this, index, mobility);
}

RayFading::~RayFading()
{
    for (const User& user : m_users)
    {
        user.mobility->TraceDisconnectWithoutContext("CourseChange", user.onTurn);
    }
}

void
RayFading::Turn(RayFading* fading, uint32_t index, Ptr<const MobilityModel> mobility)
{
    User& user = fading->m_users[index];
    user.position = mobility->GetPosition();
    user.velocity = mobility->GetVelocity();
    user.seconds = Simulator::Now().GetSeconds();
}

double
RayFading::Measure(uint32_t index, uint32_t site, const Vector& mast)
{
    constexpr double sameMastM = 0.01;

    Landscape& landscape = *m_landscape;
    User& user = m_users[index];
    auto& parts = user.links[site];
    if (parts[0].segment != user.way.segments[0].number)
    {
        parts[1] = std::move(parts[0]);
        parts[0] = {};
    }
    const auto shares = user.way.GetShares(user.position);
    double pathGain = 0;
    double wholeGain = 0;
    for (size_t age = 0; age < parts.size(); ++age)
    {
        Part& part = parts[age];
        const Landscape::Segment& segment = user.way.segments[age];
        if (age > 0 && shares[age] == 0)
        {
            part = {};
            continue;
        }
        if (part.segment != segment.number ||
            CalculateDistance(part.conditions.mast, mast) > sameMastM)
        {
            part = {segment.number, landscape.GetConditions(mast, segment), 0, 0, nullptr};
            const Rays rays(landscape.propagation, part.conditions);
            const PanelArray& array = m_arrays[site];
            const ArrayView view(array, rays);
            const Eigen::ArrayXf factors = view.GetSubarrayFactors(array).square();
            for (uint32_t polarisation = 0; polarisation < array.polarisations; ++polarisation)
            {
                part.arrayGain +=
                    (view.GetPowers(polarisation, m_userArray.polarisations) * factors).sum() /
                    array.polarisations;
            }
        }
        part.weight =
            std::pow(10, landscape.propagation.GetGainDb(part.conditions, user.position) / 10);
        pathGain += shares[age] * part.weight;
        wholeGain += shares[age] * part.weight * part.arrayGain;
    }
    for (Part& part : parts)
    {
        part.weight = wholeGain > 0 ? part.weight / wholeGain : 0;
    }
    return wholeGain > 0 ? 10 * std::log10(wholeGain / pathGain) : 0;
}

void
RayFading::Rank(const GainTable& gains)
{
    const size_t sites = m_arrays.size();
    const size_t users = m_users.size();
    // The least gain among the strongest few; 0 if that is all of them.
    const auto findLeast = [](std::vector<double> all, size_t few) {
        if (few == 0 || few >= all.size())
        {
            return 0.0;
        }
        std::nth_element(all.begin(), all.begin() + few - 1, all.end(), std::greater<>());
        return all[few - 1];
    };
    std::vector<double> ofUsers(users);
    for (uint32_t user = 0; user < users; ++user)
    {
        ofUsers[user] = findLeast({gains.GetRow(user), gains.GetRow(user) + sites}, m_strongLinks);
    }
    m_weak.resize(sites, std::vector<bool>(users));
    std::vector<double> heard(users);
    for (uint32_t site = 0; site < sites; ++site)
    {
        for (uint32_t user = 0; user < users; ++user)
        {
            heard[user] = gains.Get(user, site);
        }
        // A far user in the open may drown the pilot of a near one behind a wall.
        const double ofSite = findLeast(heard, (m_strongLinks * users + sites - 1) / sites);
        for (uint32_t user = 0; user < users; ++user)
        {
            const bool weak = heard[user] < std::min(ofUsers[user], ofSite);
            if (weak && !m_weak[site][user])
            {
                m_users[user].links[site][0].rays.reset();
            }
            m_weak[site][user] = weak;
        }
    }
}

RayChannel&
RayFading::GetRays(const Part& part, uint32_t site) const
{
    if (!part.rays)
    {
        const LinkConditions& link = part.conditions;
        UserArray user = m_userArray;
        user.bearing = 2 * M_PI *
                       KeyedRandom(MixKeys({m_landscape->propagation.settings.key, link.user.id}))
                           .DrawUniform();
        part.rays =
            std::make_unique<RayChannel>(Rays(m_landscape->propagation, link),
                                         m_arrays[site],
                                         user,
                                         MixKeys({link.mastKey, link.user.id, part.segment}),
                                         m_instants);
    }
    return *part.rays;
}

void
RayFading::DoDrawBlock(const FadingBlock& block, MatrixView channels)
{
    const std::lock_guard lock(m_mutexes[block.site]);
    const double perMetre = m_frequencyHz / SPEED_OF_LIGHT;
    channels.setZero();
    const Eigen::Index perUser = m_userArray.CountAntennas();
    for (size_t column = 0; column < block.users.size(); ++column)
    {
        const User& user = m_users[block.users[column]];
        const auto& parts = user.links[block.site];
        const Vector position = user.position + Scale(user.velocity, block.seconds - user.seconds);
        const auto shares = user.GetShares(position);
        const auto sees = [](const Part& part) {
            return part.segment > 0 && part.conditions.state == LinkState::LOS;
        };
        for (size_t age = 0; age < parts.size(); ++age)
        {
            if (const Part& part = parts[age]; shares[age] > 0)
            {
                RayChannel::Sample sample{Scale(position - part.conditions.user.position, perMetre),
                                          block.frequencyHz - m_frequencyHz};
                sample.scattered = std::sqrt(shares[age] * part.weight);
                if (sees(part))
                {
                    // Two segments have the same line of sight, so its amplitudes add, not its
                    // powers.
                    const double amplitude =
                        sample.scattered * (sees(parts[1 - age]) ? std::sqrt(shares[age]) : 1);
                    sample.direct = std::polar(
                        amplitude,
                        -2 * M_PI * perMetre * CalculateDistance(position, part.conditions.mast));
                }
                GetRays(part, block.site)
                    .Add(sample, {channels.col(column * perUser).data(), channels.rows(), perUser});
            }
        }
    }
}

void
RayFading::GetCovariance(uint32_t site,
                         uint32_t index,
                         const GainTable& /* gains */,
                         WideMatrixView covariance) const
{
    // The sums are in single precision, and must stay positive beside a pilot 100 dB over the
    // noise.
    constexpr double floor = 1e-5;

    const std::lock_guard lock(m_mutexes[site]);
    const User& user = m_users[index];
    const auto shares = user.GetShares(user.position);
    covariance.setIdentity() *= floor;
    for (size_t age = 0; age < shares.size(); ++age)
    {
        if (const Part& part = user.links[site][age]; shares[age] > 0)
        {
            covariance += shares[age] * part.weight *
                          GetRays(part, site).GetCovariance().cast<std::complex<double>>();
        }
    }
}

} // namespace ns3::netmimo
