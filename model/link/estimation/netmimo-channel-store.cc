// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-channel-store.h"

#include "../../numerics/netmimo-keyed-random.h"
#include "../../numerics/netmimo-packed.h"
#include "netmimo-sounder.h"

#include "ns3/netmimo-config-error.h"

namespace ns3::netmimo
{

namespace
{

constexpr uint32_t COARSE_BLOCKS = 4; // As a subband of the scheduler

/// \return the place of a look in the order of frequency
uint32_t
GetPlace(uint32_t look)
{
    // A stride without a factor in common with LOOKS visits every place, and any few span the band.
    return 5 * look % ChannelStore::LOOKS;
}

uint32_t
GetBlockAt(uint32_t place, const Carrier& carrier)
{
    return (2 * place + 1) * uint64_t{carrier.blocksInBand} / (2 * uint64_t{ChannelStore::LOOKS}) *
           carrier.blocksInTime;
}

/// \return m^H R m of one link's mean and another's covariance
double
Project(const Eigen::VectorXcd& mean, const Covariance& covariance)
{
    const Eigen::Index size = mean.size();
    if (size == 0)
    {
        return 0;
    }
    const Eigen::MatrixXd parts = SplitColumns(mean);
    Eigen::MatrixXd product(parts.rows(), 2);
    covariance.Multiply(parts.data(), product.data());
    return parts.cwiseProduct(product).sum();
}

} // namespace

ChannelStore::ChannelStore(const GainTable& gains,
                           uint32_t antennas,
                           FadingModel& fading,
                           bool approximates)
    : gains(&gains),
      fading(&fading),
      revision(gains.GetRevision()),
      antennas(antennas),
      m_sites(gains.GetNSites()),
      m_keptMoments(fading.IsWhite() ? 0 : size_t{gains.GetNSites()} * gains.GetNUsers())
{
    for (uint32_t user = 0;
         approximates && gains.GetCarrier().IsSounded() && user < gains.GetNUsers();
         ++user)
    {
        m_strongest.push_back(gains.FindStrongestSite(user));
    }
}

ChannelStore::~ChannelStore() = default;

uint32_t
ChannelStore::GetNeighbour(uint32_t block, uint32_t offset) const
{
    if (!HasCoarseLinks())
    {
        return block;
    }
    const Carrier& carrier = gains->GetCarrier();
    const uint32_t place = block / carrier.blocksInTime % carrier.blocksInBand;
    const uint32_t first = place - place % COARSE_BLOCKS;
    const uint32_t wanted = first + offset % std::min(COARSE_BLOCKS, carrier.blocksInBand - first);
    return block + (wanted - place) * carrier.blocksInTime;
}

uint32_t
ChannelStore::Coarsen(uint32_t block) const
{
    return GetNeighbour(block, 0);
}

uint32_t
ChannelStore::GetMiddle(uint32_t block) const
{
    return GetNeighbour(block, COARSE_BLOCKS / 2);
}

uint32_t
ChannelStore::GetSampled(uint32_t block, double soundedAt) const
{
    // A scheduler has chosen its users for the middle one, so all must take their turns.
    const Carrier& carrier = gains->GetCarrier();
    const auto period = static_cast<uint32_t>(
        std::llround((soundedAt + carrier.blockSeconds) / carrier.soundingSeconds));
    return GetNeighbour(block, period + block / carrier.blocksInTime / COARSE_BLOCKS);
}

uint32_t
ChannelStore::GetBlock(uint32_t look) const
{
    return GetBlockAt(GetPlace(look), gains->GetCarrier());
}

ChannelStore::Link&
ChannelStore::GetLink(uint32_t site, uint32_t user)
{
    m_sites[site].links.resize(gains->GetNUsers());
    auto& link = m_sites[site].links[user];
    link = link ? std::move(link) : std::make_unique<Link>();
    return *link;
}

bool
ChannelStore::Take(size_t bytes)
{
    const bool fits = m_bytes + bytes <= MOST_BYTES;
    m_bytes += fits ? bytes : 0;
    return fits;
}

void
ChannelStore::GetMean(uint32_t site, uint32_t user, std::complex<double>* mean) const
{
    std::fill_n(mean, antennas, 0);
    fading->GetMean(site, user, *gains, {mean, gains->GetAntennas(site, antennas), 1});
}

const ChannelStore::Moments&
ChannelStore::GetMoments(uint32_t site, uint32_t user, Moments& scratch)
{
    const size_t index = size_t{site} * gains->GetNUsers() + user;
    const bool keeps = !m_keptMoments.empty();
    if (const Moments* kept = keeps ? m_keptMoments[index].load() : nullptr)
    {
        return *kept;
    }

    const uint32_t own = gains->GetAntennas(site, antennas);
    Eigen::MatrixXcd covariance(own, own);
    fading->GetCovariance(site, user, *gains, {covariance.data(), own, own});
    Eigen::MatrixXd packed = Eigen::MatrixXd::Zero(antennas, antennas);
    packed.topLeftCorner(own, own) = covariance.real() + covariance.imag();
    scratch.mean.resize(antennas);
    GetMean(site, user, scratch.mean.data());
    if (!covariance.allFinite() || !scratch.mean.allFinite())
    {
        Refuse(fading->GetInstanceTypeId().GetName(),
               " has no valid covariance and mean for user ",
               user,
               " at site ",
               site,
               "; set every entry to a finite number");
    }
    if (gains->GetUserAntennas() > 1)
    {
        // A stream mixes the antennas, so that the phase of its mean is unknown.
        const Eigen::MatrixXcd outer = scratch.mean * scratch.mean.adjoint();
        packed += outer.real() + outer.imag();
        scratch.mean.setZero();
    }
    scratch.covariance = Covariance(packed);
    scratch.mean.resize(scratch.mean.isZero(0) ? 0 : antennas);

    const std::lock_guard lock(m_sites[site].mutex);
    if (keeps && m_keptMoments[index] == nullptr && Take(scratch.covariance.CountBytes()))
    {
        m_keptMoments[index] = &(GetLink(site, user).moments = scratch);
    }
    return scratch;
}

template <typename Drawer>
void
ChannelStore::Recall(uint32_t site,
                     const std::vector<Request>& requests,
                     uint32_t place,
                     uint32_t places,
                     Drawer draw)
{
    const size_t size = size_t{antennas} * gains->GetUserAntennas();
    const auto copy = [&](const Request& request) {
        const Band& band = m_sites[site].bands[request.instant];
        const int32_t column = band.columns.empty() ? -1 : band.columns[request.user];
        const bool known = column >= 0 && band.seconds[column] == request.seconds;
        if (known)
        {
            std::copy_n(&band.channels[place][column * size], size, request.channel);
        }
        return known;
    };
    std::shared_lock reading(m_sites[site].mutex);
    const auto firstUnknown = std::find_if_not(requests.begin(), requests.end(), copy);
    reading.unlock();

    thread_local std::vector<uint32_t> alone(1);
    for (auto request = firstUnknown; request != requests.end(); ++request)
    {
        std::unique_lock writing(m_sites[site].mutex);
        if (copy(*request))
        {
            continue;
        }
        alone.front() = request->user;
        Band& band = m_sites[site].bands[request->instant];
        band.columns.resize(gains->GetNUsers(), -1);
        band.channels.resize(places);
        int32_t& column = band.columns[request->user];
        if (column < 0 && !Take(sizeof *request->channel * size * places))
        {
            writing.unlock();
            draw(alone, request->seconds, place, request->channel);
            continue;
        }
        column = column < 0 ? static_cast<int32_t>(band.seconds.size()) : column;
        band.seconds.resize(std::max<size_t>(band.seconds.size(), column + 1));
        band.seconds[column] = NAN; // In case the fading throws
        for (uint32_t other = 0; other < places; ++other)
        {
            band.channels[other].resize(band.seconds.size() * size);
            draw(alone, request->seconds, other, &band.channels[other][column * size]);
        }
        band.seconds[column] = request->seconds;
        copy(*request);
    }
}

void
ChannelStore::Draw(const FadingBlock& block, uint32_t look, bool second, MatrixView channels)
{
    const Carrier& carrier = gains->GetCarrier();
    const Eigen::Index perUser = gains->GetUserAntennas();
    const auto draw = [&](const std::vector<uint32_t>& alone,
                          double seconds,
                          uint32_t place,
                          std::complex<float>* out) {
        // Both draws of a persistent channel get the same random numbers, as in a run.
        GaussianSource random(MixKeys({block.key, block.site, alone[0]}),
                              2 * place + (second && !fading->IsPersistent() ? 1 : 0));
        const uint32_t own = GetBlockAt(place, carrier);
        const double hertz =
            carrier.GetFrequencyHz(IsCoarse(block.site, alone[0]) ? Coarsen(own) : own);
        fading->Draw({block.site, alone, *gains, random, seconds, hertz, block.key},
                     {out, antennas, perUser});
    };
    thread_local std::vector<Request> requests;
    requests.clear();
    for (const uint32_t user : block.users)
    {
        requests.push_back({user,
                            second ? SECOND_LOOK : FIRST_LOOK,
                            block.seconds,
                            channels.col(requests.size() * perUser).data()});
    }
    Recall(block.site, requests, GetPlace(look), LOOKS, draw);
}

void
ChannelStore::DrawCoarse(uint32_t site,
                         uint32_t block,
                         uint64_t key,
                         const std::vector<Request>& requests)
{
    const Carrier& carrier = gains->GetCarrier();
    const auto draw = [&](const std::vector<uint32_t>& alone,
                          double seconds,
                          uint32_t group,
                          std::complex<float>* out) {
        // A stream of the block would make the channel depend on who asks first.
        GaussianSource random(MixKeys({key, site, alone[0]}), group);
        const double hertz = carrier.GetFrequencyHz(group * COARSE_BLOCKS * carrier.blocksInTime);
        fading->Draw({site, alone, *gains, random, seconds, hertz, key},
                     {out, antennas, gains->GetUserAntennas()});
    };
    Recall(site,
           requests,
           block / carrier.blocksInTime % carrier.blocksInBand / COARSE_BLOCKS,
           (carrier.blocksInBand + COARSE_BLOCKS - 1) / COARSE_BLOCKS,
           draw);
}

double
ChannelStore::GetOverlap(uint32_t site, uint32_t a, uint32_t b)
{
    constexpr size_t entryBytes = 40;

    if (fading->IsWhite() || fading->IsWeak(site, a) || fading->IsWeak(site, b))
    {
        return 1;
    }
    std::unique_lock lock(m_sites[site].mutex);
    auto& overlaps = GetLink(site, std::min(a, b)).overlaps;
    lock.unlock();
    if (const auto known = overlaps.find(std::max(a, b)); known != overlaps.end())
    {
        return known->second;
    }
    std::array<Moments, 2> scratch;
    const auto& [meanA, ofA] = GetMoments(site, std::min(a, b), scratch[0]);
    const auto& [meanB, ofB] = GetMoments(site, std::max(a, b), scratch[1]);
    // C is R + m m^H, so the trace has four terms. Manual: "Users whom the array cannot separate".
    const double trace = ofA.Trace(ofB) + Project(meanA, ofB) + Project(meanB, ofA) +
                         (meanA.size() > 0 && meanB.size() > 0 ? std::norm(meanA.dot(meanB)) : 0);
    const auto overlap = static_cast<float>(trace / gains->GetAntennas(site, antennas));
    if (Take(entryBytes))
    {
        overlaps[std::max(a, b)] = overlap;
    }
    return overlap;
}

} // namespace ns3::netmimo
