// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-surrogate-mode.h"

#include "../../numerics/netmimo-keyed-random.h"
#include "../../numerics/netmimo-scratch.h"
#include "netmimo-stream-optimiser.h"

namespace ns3::netmimo
{

namespace
{

/// What one stage of an evaluation leaves for the next.
struct Stages
{
    Scratch<SurrogateCluster> clusters;
    Scratch<SurrogateCluster::Link> links; //!< By stream, like the others
    Scratch<float> logs;
    Scratch<float> weights;
};

} // namespace

SurrogateMode::SurrogateMode(SurrogateContext& context, uint32_t pilots)
    : m_context(&context),
      m_pilots(pilots),
      m_powers(context.gains.GetNSites()),
      m_contaminationPrices(m_powers.size())
{
    for (uint32_t site = 0; site < m_powers.size(); ++site)
    {
        m_clusters.push_back({{site}, {}});
        m_sites.push_back({site});
    }
}

SurrogateMode::SurrogateMode(SurrogateContext& context, const Transmission& block)
    : SurrogateMode(context, block.pilotLength)
{
    for (const ClusterTransmission& sent : block.clusters)
    {
        FormCluster(sent.sites);
        ActiveCluster& cluster = m_clusters[sent.sites.front()];
        for (const ServedUser& served : sent.served)
        {
            const double* gains = context.gains.GetRow(served.user);
            Stream stream{served.user,
                          served.dataPower,
                          served.pilotPower,
                          {},
                          1 + context.gains.GetInterference(served.user) +
                              SumOverSites(m_powers, gains)};
            double all = SurrogateCluster::LEAST_GAIN;
            for (size_t b = 0; b < sent.sites.size(); ++b)
            {
                all += stream.fractions[b] = gains[sent.sites[b]];
            }
            for (double& fraction : stream.fractions)
            {
                fraction /= all;
            }
            cluster.streams.push_back(stream);
        }
        Count(cluster, 1);
    }
}

double
SurrogateMode::GetValue() const
{
    return m_utility - SumOverSites(m_powers, m_context->powerPrices.data());
}

double
SurrogateMode::GetArrayGain(uint32_t site) const
{
    constexpr double leastPart = 0.05; // Keeps an overloaded site finite
    return std::max(m_context->dimensions[site] - m_sites[site].load,
                    leastPart * m_context->dimensions[site]);
}

void
SurrogateMode::Describe(const Sites& sites, SurrogateCluster& cluster) const
{
    cluster.size = sites.size();
    cluster.pilots = m_pilots;
    for (size_t b = 0; b < sites.size(); ++b)
    {
        const uint32_t site = sites[b];
        cluster.sites[b] = site;
        cluster.disturbances[b] =
            m_context->gains.GetRelativePower(site) + std::max(m_sites[site].contamination, 0.0);
        cluster.arrayGains[b] = GetArrayGain(site);
        cluster.powers[b] = m_powers[site];
    }
}

template <size_t Size>
void
SurrogateMode::RateAndPrice(const SurrogateCluster& cluster,
                            std::vector<Stream>& streams,
                            const SurrogateCluster::Link* links,
                            const float* logSinrs)
{
    const double dataFraction = GetDataFraction();
    const SurrogateContext& context = *m_context;
    const SurrogateContext::UserState* users = context.users.data();
    BySite contaminationPrices{};
    BySite streamPrices{};
    BySite reliefs{};
    for (Stream& stream : streams)
    {
        const auto& state = users[stream.user];
        const SurrogateCluster::Link& link = *links++;
        const auto [bits, slope] = context.table.Find(stream.sinr, *logSinrs++);
        const double rate = dataFraction * bits;
        // With u = dU / d log(SINR), perGain is u / A and the sensitivity u / N.
        const double perBoth =
            state.weight * dataFraction * slope / ((state.others + rate) * link.gain * link.noise);
        const double perGain = perBoth * link.noise;
        const double sensitivity = perBoth * link.gain;
        for (size_t b = 0; b < Size; ++b)
        {
            contaminationPrices[b] +=
                link.estimates[b] * link.errors[b] *
                (perGain * cluster.arrayGains[b] + sensitivity * cluster.powers[b]);
            streamPrices[b] += perGain * link.estimates[b];
            reliefs[b] += sensitivity * link.estimates[b];
        }
        stream.rate = rate;
        stream.sensitivity = sensitivity;
    }
    for (size_t b = 0; b < Size; ++b)
    {
        const uint32_t site = cluster.sites[b];
        m_contaminationPrices[site] = contaminationPrices[b] / cluster.disturbances[b];
        m_sites[site].streamPrice = streamPrices[b];
        m_sites[site].ownRelief = reliefs[b];
    }
}

[[gnu::flatten]] void
SurrogateMode::Evaluate()
{
    // Each stage runs over all streams, so that their logarithms are taken several at once.
    thread_local Stages stages;
    size_t streams = 0;
    for (const ActiveCluster& active : m_clusters)
    {
        streams += active.streams.size();
    }
    SurrogateCluster* described = stages.clusters.Reserve(m_clusters.size());
    SurrogateCluster::Link* links = stages.links.Reserve(streams);
    float* logs = stages.logs.Reserve(streams);
    float* weights = stages.weights.Reserve(streams);
    Eigen::Map<Eigen::ArrayXf> allLogs(logs, streams);
    const Eigen::Map<Eigen::ArrayXf> allWeights(weights, streams);
    const SurrogateContext::UserState* users = m_context->users.data();
    const GainTable& gains = m_context->gains;

    size_t count = 0;
    for (ActiveCluster& active : m_clusters)
    {
        SurrogateCluster& cluster = *described++;
        Describe(active.sites, cluster);
        cluster.WithSize([&](auto size) {
            for (Stream& stream : active.streams)
            {
                SurrogateCluster::Link& link = links[count];
                cluster.Measure<size()>(gains.GetRow(stream.user),
                                        stream.pilot,
                                        users[stream.user].kept,
                                        stream.heard,
                                        link);
                stream.sinr = stream.data * link.gain / link.noise;
                logs[count++] = stream.sinr;
            }
        });
    }
    allLogs = allLogs.log();

    described = stages.clusters.Get();
    for (ActiveCluster& active : m_clusters)
    {
        const SurrogateCluster& cluster = *described++;
        cluster.WithSize(
            [&](auto size) { RateAndPrice<size()>(cluster, active.streams, links, logs); });
        links += active.streams.size();
        for (const Stream& stream : active.streams)
        {
            *weights++ = users[stream.user].weight;
            *logs++ = 1 + stream.rate / users[stream.user].others;
        }
    }
    m_utility = (allWeights * allLogs.log()).sum();
}

const std::vector<uint32_t>&
SurrogateMode::ListRivals(const ActiveCluster& cluster) const
{
    thread_local std::vector<uint32_t> list;
    list.clear();
    std::vector<uint8_t>& isServed = m_context->isServed;
    isServed.resize(m_context->users.size());
    for (const Stream& stream : cluster.streams)
    {
        isServed[stream.user] = 1;
        list.push_back(stream.user);
    }
    // Where there are many for each pilot, users who hear a site alike take turns to be looked at.
    size_t rivals = 0;
    for (const uint32_t site : cluster.sites)
    {
        rivals += m_context->associated[site].size();
    }
    const size_t stride = std::max<size_t>(rivals / m_context->rivalsPerPilot / m_pilots, 1);
    for (const uint32_t site : cluster.sites)
    {
        const std::vector<uint32_t>& users = m_context->associated[site];
        for (size_t place = MixKeys({++m_context->selections}) % stride; place < users.size();
             place += stride)
        {
            if (isServed[users[place]] == 0)
            {
                list.push_back(users[place]);
            }
        }
    }
    for (const Stream& stream : cluster.streams)
    {
        isServed[stream.user] = 0;
    }
    return list;
}

void
SurrogateMode::SelectUsers(ActiveCluster& cluster, const BySite& prices)
{
    StreamOffer offer{{}, GetDataFraction(), prices, {}, m_powers, m_contaminationPrices};
    Describe(cluster.sites, offer.cluster);
    for (size_t b = 0; b < cluster.sites.size(); ++b)
    {
        offer.streamPrices[b] = m_sites[cluster.sites[b]].streamPrice;
    }
    thread_local std::vector<Stream> candidates;
    OptimiseStreams(*m_context, offer, ListRivals(cluster), candidates);
    constexpr double mostLoading = 0.8; // Beyond it zero-forcing leaves too little array gain
    double all = 0;
    for (const uint32_t member : cluster.sites)
    {
        all += m_context->dimensions[member];
    }
    const size_t dimensions = std::max(mostLoading * all, 1.0);
    const size_t streams = std::min({candidates.size(), size_t{m_pilots}, dimensions});
    const auto isHigher = [](const Stream& a, const Stream& b) { return a.surplus > b.surplus; };
    std::nth_element(candidates.begin(), candidates.begin() + streams, candidates.end(), isHigher);

    Count(cluster, -1);
    cluster.streams.assign(candidates.begin(), candidates.begin() + streams);
    Count(cluster, 1);
}

void
SurrogateMode::Count(const ActiveCluster& cluster, double sign)
{
    BySite contaminations{};
    BySite powers{};
    BySite loads{};
    for (size_t b = 0; b < cluster.sites.size(); ++b)
    {
        contaminations[b] = m_sites[cluster.sites[b]].contamination;
    }
    for (const Stream& stream : cluster.streams)
    {
        const double* gains = m_context->gains.GetRow(stream.user);
        for (size_t site = 0; site < m_sites.size(); ++site)
        {
            m_sites[site].contamination += sign * stream.pilot * gains[site];
        }
        for (size_t b = 0; b < cluster.sites.size(); ++b)
        {
            powers[b] += stream.fractions[b] * stream.data;
            loads[b] += stream.fractions[b];
        }
    }
    for (size_t b = 0; b < cluster.sites.size(); ++b)
    {
        m_sites[cluster.sites[b]].contamination = contaminations[b];
        if (sign > 0)
        {
            m_sites[cluster.sites[b]].load = loads[b];
            SetPower(cluster.sites[b], powers[b]);
        }
    }
}

void
SurrogateMode::SetPower(uint32_t site, double power)
{
    const double change = power - m_powers[site];
    m_powers[site] = power;
    for (ActiveCluster& cluster : m_clusters)
    {
        for (Stream& stream : cluster.streams)
        {
            stream.heard += change * m_context->gains.Get(stream.user, site);
        }
    }
}

SurrogateMode::Sites
SurrogateMode::FormCluster(const Sites& sites)
{
    Sites leftBehind;
    for (const uint32_t site : sites)
    {
        ActiveCluster& old = m_clusters[m_sites[site].cluster];
        Count(old, -1);
        old.streams.clear();
        for (const uint32_t member : Sites(std::move(old.sites)))
        {
            m_clusters[member] = {{member}, {}};
            m_sites[member].cluster = member;
            if (std::count(sites.begin(), sites.end(), member) == 0)
            {
                leftBehind.push_back(member);
            }
        }
    }
    for (const uint32_t site : sites)
    {
        m_clusters[site].sites.clear();
        m_sites[site].cluster = sites.front();
    }
    m_clusters[sites.front()].sites = sites;
    return leftBehind;
}

void
SurrogateMode::SelectAtPower(uint32_t site, double power)
{
    ActiveCluster& cluster = m_clusters[m_sites[site].cluster];
    size_t associated = 0;
    for (const uint32_t member : cluster.sites)
    {
        associated += m_context->associated[member].size();
    }
    // At these prices the users choose about that much power.
    BySite prices{};
    for (size_t b = 0; b < cluster.sites.size(); ++b)
    {
        const uint32_t member = cluster.sites[b];
        SetPower(member, power);
        m_sites[member].load = std::min<double>(m_pilots, associated) / cluster.sites.size();
        m_sites[member].streamPrice = m_context->priceScales[member] / GetArrayGain(member);
        prices[b] = m_context->priceScales[member] / power;
    }
    SelectUsers(cluster, prices);
}

void
SurrogateMode::SelectAtPrices(uint32_t site)
{
    ActiveCluster& cluster = m_clusters[m_sites[site].cluster];
    BySite prices{};
    for (size_t b = 0; b < cluster.sites.size(); ++b)
    {
        const uint32_t member = cluster.sites[b];
        double harm = -m_sites[member].ownRelief;
        for (const ActiveCluster& any : m_clusters)
        {
            for (const Stream& stream : any.streams)
            {
                harm += stream.sensitivity * m_context->gains.Get(stream.user, member);
            }
        }
        // A site that disturbs nobody must not take power for free.
        constexpr double leastPrice = 0.01;
        prices[b] = std::max(harm + m_context->powerPrices[member],
                             leastPrice * m_context->priceScales[member]);
    }
    SelectUsers(cluster, prices);
}

std::vector<std::pair<uint32_t, double>>
SurrogateMode::GetRates() const
{
    std::vector<std::pair<uint32_t, double>> rates;
    for (const ActiveCluster& cluster : m_clusters)
    {
        for (const Stream& stream : cluster.streams)
        {
            rates.emplace_back(stream.user, stream.rate);
        }
    }
    return rates;
}

Transmission
SurrogateMode::Compose() const
{
    Transmission transmission{m_pilots, {}};
    for (const ActiveCluster& cluster : m_clusters)
    {
        if (cluster.streams.empty())
        {
            continue;
        }
        ClusterTransmission& sent = transmission.clusters.emplace_back();
        sent.sites = cluster.sites;
        for (const Stream& stream : cluster.streams)
        {
            const auto pilot = static_cast<uint32_t>(sent.served.size());
            sent.served.push_back({stream.user, pilot, stream.data, stream.pilot});
        }
    }
    return transmission;
}

} // namespace ns3::netmimo
