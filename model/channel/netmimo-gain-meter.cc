// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-gain-meter.h"

#include "netmimo-node-geometry.h"
#include "tr38901/netmimo-ray-fading.h"

#include "ns3/boolean.h"
#include "ns3/building-list.h"
#include "ns3/building.h"
#include "ns3/log.h"
#include "ns3/netmimo-notice.h"
#include "ns3/netmimo-settings.h"
#include "ns3/netmimo-site-radio.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::netmimo
{

NS_LOG_COMPONENT_DEFINE("NetMimoGainMeter");

namespace
{

constexpr double TOLERANCE_M = 0.01;

bool
IsInBuilding(const Vector& position)
{
    return std::any_of(BuildingList::Begin(), BuildingList::End(), [&](Ptr<Building> building) {
        return building->IsInside(position);
    });
}

} // namespace

GainMeter::GainMeter(Scene scene)
    : m_scene(std::move(scene)),
      m_powers(m_scene.sites.GetN(), 1)
{
    if (m_scene.sites.GetN() != m_scene.layout->GetNSites())
    {
        Refuse("the layout has ",
               m_scene.layout->GetNSites(),
               " sites, not ",
               m_scene.sites.GetN(),
               "; make them with CreateSites()");
    }
    if (m_scene.rayChannel)
    {
        m_scene.rayChannel->GetLandscape(); // These refuse now rather than in the run.
        for (auto site = m_scene.sites.Begin(); site != m_scene.sites.End(); ++site)
        {
            m_scene.rayChannel->GetArray(m_scene.antennas, GetSiteRadio(*site));
        }
        m_scene.rayChannel->NoteIdleSettings(m_scene.sites.GetN());
    }
    AddUsers(std::exchange(m_scene.users, {}));
}

GainMeter::~GainMeter() = default;

Ptr<AntennaModel>
GainMeter::GetAntenna(uint32_t site) const
{
    return m_scene.siteAntennas.empty() ? m_scene.sites.Get(site)->GetObject<AntennaModel>()
                                        : m_scene.siteAntennas[site];
}

void
GainMeter::AddUsers(const NodeContainer& users)
{
    constexpr uint32_t mostLinks = 100000000;

    const NodeContainer all(m_scene.users, users);
    if (all.GetN() > mostLinks / m_scene.sites.GetN())
    {
        Refuse("the gains between ",
               m_scene.sites.GetN(),
               " sites and ",
               all.GetN(),
               " users would not fit in memory; use at most ",
               mostLinks / m_scene.sites.GetN(),
               " users");
    }
    CheckNodes(users);
    m_scene.users = all;
    Forget();
}

void
GainMeter::SetShadowing(Shadowing shadowing)
{
    m_shadowing = std::move(shadowing);
    Forget();
}

void
GainMeter::SetInterference(uint32_t user, double overNoise)
{
    m_interferences[user] = overNoise;
    if (m_measured)
    {
        m_gains.SetInterference(user, overNoise);
        m_seenChange = true;
    }
}

void
GainMeter::SetRelativePowers(const std::vector<double>& factors)
{
    if (std::exchange(m_powers, factors) != factors)
    {
        Forget();
    }
}

GainTable
GainMeter::MeasureOthers(const NodeContainer& users) const
{
    Scene scene = m_scene;
    scene.users = users;
    GainMeter meter(std::move(scene));
    meter.SetShadowing(m_shadowing);
    meter.Measure(m_scene.carrier.frequencyHz);
    return std::move(meter.m_gains);
}

const GainTable&
GainMeter::GetUplinkGains()
{
    if (std::all_of(m_powers.begin(), m_powers.end(), [](double factor) { return factor == 1; }))
    {
        return m_gains;
    }
    if (std::exchange(m_uplinkRevision, m_gains.GetRevision()) != m_gains.GetRevision())
    {
        m_uplinkGains = m_gains;
        for (uint32_t site = 0; site < m_gains.GetNSites(); ++site)
        {
            m_uplinkGains.SetRelativePower(site, 1);
            for (uint32_t user = 0; user < m_gains.GetNUsers(); ++user)
            {
                m_uplinkGains.Set(
                    user,
                    site,
                    std::min(m_gains.Get(user, site) / m_powers[site], m_scene.mostGain));
            }
        }
    }
    return m_uplinkGains;
}

void
GainMeter::Forget()
{
    m_seenChange = std::exchange(m_measured, false) || m_seenChange;
}

void
GainMeter::CheckNodes(const NodeContainer& users) const
{
    std::for_each(users.Begin(), users.End(), GetMobility);
    for (uint32_t site = 0; site < m_scene.sites.GetN(); ++site)
    {
        const auto mobility = GetMobility(m_scene.sites.Get(site));
        const Point expected = m_scene.layout->GetSitePosition(site);
        if (std::abs(ToPoint(mobility->GetPosition()) - expected) > TOLERANCE_M ||
            mobility->GetVelocity().GetLength() > 0)
        {
            Refuse("site ",
                   site,
                   " moves or is not where the layout has it; keep it still at x = ",
                   expected.real(),
                   ", y = ",
                   expected.imag(),
                   ", or make the layout from the nodes with IrregularLayoutHelper");
        }
    }
}

std::vector<double>
GainMeter::SampleMounts() const
{
    // Oblique, so that neither a turn nor a tilt keeps all six gains.
    static const Vector directions[] =
        {{9, 1, -1}, {4, 8, -2}, {-5, 7, 1}, {-9, -2, -3}, {-3, -8, 2}, {6, -7, -4}};

    std::vector<double> samples;
    for (const NodeContainer* nodes : {&m_scene.sites, &m_scene.users})
    {
        for (auto node = nodes->Begin(); node != nodes->End(); ++node)
        {
            if (nodes == &m_scene.sites)
            {
                const SiteRadio& radio = GetSiteRadio(*node);
                samples.insert(samples.end(),
                               {GetMobility(*node)->GetPosition().z,
                                radio.electricalTiltDeg.value_or(INFINITY),
                                radio.mechanicalTiltDeg.value_or(INFINITY),
                                radio.txPowerDbm.value_or(INFINITY),
                                1.0 * radio.antennas.value_or(0)});
            }
            else
            {
                samples.push_back(0);
            }
            if (const auto antenna = (*node)->GetObject<AntennaModel>())
            {
                for (const Vector& direction : directions)
                {
                    samples.push_back(GetAntennaGainDb(antenna, direction));
                }
            }
        }
    }
    return samples;
}

void
GainMeter::ClearTable()
{
    const size_t users = m_scene.users.GetN();
    std::vector<GainTable::Mount> mounts;
    std::vector<uint32_t> antennas;
    std::vector<PanelArray> arrays;
    for (uint32_t site = 0; site < m_scene.sites.GetN(); ++site)
    {
        const SiteRadio& radio = GetSiteRadio(m_scene.sites.Get(site));
        const auto antenna = GetAntenna(site);
        std::optional<double> bearing;
        if (antenna)
        {
            bearing = FindBoresight(*antenna);
        }
        mounts.push_back(
            {GetMobility(m_scene.sites.Get(site))->GetPosition().z, bearing.value_or(0)});
        antennas.push_back(radio.antennas.value_or(m_scene.antennas));
        if (!m_scene.ofLteStudy)
        {
            m_powers[site] =
                std::pow(10,
                         (radio.txPowerDbm.value_or(m_scene.txPowerDbm) - m_scene.txPowerDbm) / 10);
        }
        if (m_scene.rayChannel)
        {
            PanelArray& array =
                arrays.emplace_back(m_scene.rayChannel->GetArray(m_scene.antennas, radio));
            array.bearing = bearing.value_or(0);
            array.directional = bearing.has_value();
        }
    }
    if (m_scene.rayChannel)
    {
        m_rays = CreateObject<RayFading>(m_scene.rayChannel,
                                         m_scene.carrier,
                                         std::move(arrays),
                                         m_scene.userAntennas);
    }
    m_pathsDb.assign(m_scene.lossMayChange ? users * mounts.size() : 0, NAN);
    m_positions.assign(users, {NAN, NAN, NAN});
    m_gains = GainTable(users, mounts.size());
    m_gains.SetSites(m_scene.layout, std::move(mounts));
    m_gains.SetUserAntennas(m_scene.userAntennas, m_scene.mostStreams);
    m_gains.SetImpairments(m_scene.impairments);
    if (std::any_of(antennas.begin(), antennas.end(), [this](uint32_t own) {
            return own != m_scene.antennas;
        }))
    {
        m_gains.SetAntennas(std::move(antennas));
    }
    for (uint32_t site = 0; site < m_powers.size(); ++site)
    {
        m_gains.SetRelativePower(site, m_powers[site]);
    }
    for (const auto& [user, overNoise] : m_interferences)
    {
        m_gains.SetInterference(user, overNoise);
    }
}

void
GainMeter::Measure(double frequencyHz)
{
    constexpr double speedOfLight = 299792458;

    CheckNodes({});
    if (auto mounts = SampleMounts();
        !m_measured || mounts != m_mounts || (m_rays && !m_rays->IsCurrent()))
    {
        Forget();
        m_mounts = std::move(mounts);
        ClearTable();
    }
    if (std::exchange(m_scene.carrier.frequencyHz, frequencyHz) != frequencyHz || !m_measured)
    {
        m_gains.SetCarrier(m_scene.carrier);
    }
    const uint64_t revision = m_measured ? m_gains.GetRevision() : 0;
    const size_t sites = m_scene.sites.GetN();
    std::vector<uint32_t> due;
    for (uint32_t user = 0; user < m_positions.size(); ++user)
    {
        const auto mobility = GetMobility(m_scene.users.Get(user));
        const double speed = mobility->GetVelocity().GetLength();
        m_seenSpeed = m_seenSpeed || speed > 0;
        const double doppler = speed / speedOfLight * frequencyHz * m_scene.carrier.blockSeconds;
        if (m_rays)
        {
            m_rays->Follow(user, mobility);
        }
        if (doppler != m_gains.GetDoppler(user))
        {
            m_gains.SetDoppler(user, doppler);
        }
        const Vector position = mobility->GetPosition();
        const bool moved = CalculateDistance(position, m_positions[user]) != 0;
        if (moved)
        {
            m_positions[user] = position;
            m_gains.SetPosition(user, position);
        }
        if (moved && m_scene.lossMayChange)
        {
            std::fill_n(m_pathsDb.begin() + user * sites, sites, NAN); // For the shadowing
        }
        if (moved || (m_scene.lossMayChange && m_repeatable))
        {
            due.push_back(user);
        }
    }
    for (uint32_t site = 0; site < sites && !due.empty(); ++site)
    {
        MeasureSite(site, due);
    }
    if (m_rays && m_gains.GetRevision() != revision &&
        ReadAttribute<BooleanValue>(*m_scene.rayChannel, "FastFading"))
    {
        m_rays->Rank(m_gains);
        m_gains.SetFading({PeekPointer(m_rays), [owner = m_rays](FadingModel*) {}},
                          Simulator::Now().GetSeconds());
    }
    m_measured = true;
}

void
GainMeter::MeasureSite(uint32_t site, const std::vector<uint32_t>& users)
{
    const Ptr<Node> siteNode = m_scene.sites.Get(site);
    const auto mast = GetMobility(siteNode);
    // The rays take the place of the site's pattern.
    const auto antenna = m_rays ? nullptr : GetSiteAntenna(siteNode);
    // In an LTE study the loss has the powers.
    const double powerDb = m_scene.ofLteStudy ? 0 : 10 * std::log10(m_powers[site]);
    const Vector home = mast->GetPosition();
    const bool nearBuildings =
        BuildingList::GetNBuildings() > 0 && LossChain(m_scene.loss).UsesBuildings();

    // Grouping the users by the image that they see moves the site a few times only.
    std::map<std::pair<int64_t, int64_t>, std::vector<uint32_t>> usersOfImage;
    const auto findImage = [&](uint32_t user) {
        const Point position = ToPoint(m_positions[user]);
        return position - m_scene.layout->Wrap(position - ToPoint(home));
    };
    for (const uint32_t user : users)
    {
        const Point shift = findImage(user) - ToPoint(home);
        usersOfImage[{std::llround(shift.real()), std::llround(shift.imag())}].push_back(user);
    }
    std::vector<double> lossesDb;
    for (const auto& [shift, itsUsers] : usersOfImage)
    {
        const bool atHome = shift.first == 0 && shift.second == 0;
        const Vector image = atHome ? home : ToVector(findImage(itsUsers.front()), home.z);
        if (!atHome && nearBuildings && (IsInBuilding(home) || IsInBuilding(image)))
        {
            Refuse("site ",
                   site,
                   " or its wrap-around image is in a building, and buildings do not wrap around; "
                   "call LayoutHelper::DisableWrapAround");
        }
        if (!atHome)
        {
            mast->SetPosition(image);
        }
        lossesDb.clear();
        for (const uint32_t user : itsUsers)
        {
            lossesDb.push_back(AskLossModel(mast, GetMobility(m_scene.users.Get(user))));
        }
        // A gain may be refused, so the site goes home first.
        if (!atHome)
        {
            mast->SetPosition(home);
        }
        auto lossDb = lossesDb.begin();
        for (const uint32_t user : itsUsers)
        {
            const Vector towardsUser = m_positions[user] - image;
            const double antennasDb =
                m_scene.ofLteStudy
                    ? 0
                    : GetAntennaGainDb(antenna, towardsUser) +
                          GetAntennaGainDb(m_scene.users.Get(user)->GetObject<AntennaModel>(),
                                           image - m_positions[user]);
            const double arrayDb = m_rays ? m_rays->Measure(user, site, image) : 0;
            Enter(user, site, *lossDb++ + antennasDb + arrayDb + powerDb, towardsUser);
        }
    }
}

double
GainMeter::AskLossModel(Ptr<MobilityModel> mast, Ptr<MobilityModel> user)
{
    const auto ask = [&] {
        return m_scene.loss->CalcRxPower(m_scene.powerOverNoiseDb, mast, user);
    };
    if (m_measured || !m_scene.lossMayChange)
    {
        return ask();
    }
    ask(); // ns-3's 3GPP models settle on a link's shadowing only with its second call.
    const double db = ask();
    if (m_repeatable && std::abs(ask() - db) > 1e-9)
    {
        m_repeatable = false;
        Note("the loss model draws anew at every call, like fast fading. netmimo has fading of its "
             "own, and keeps one draw for as long as a user stands still");
    }
    return db;
}

void
GainMeter::Enter(uint32_t user, uint32_t site, double pathDb, const Vector& towardsUser)
{
    if (std::isnan(pathDb) && towardsUser.GetLength() >= TOLERANCE_M)
    {
        Refuse("the loss model gives no number between site ",
               site,
               " and user ",
               user,
               "; check its attributes and the nodes' heights");
    }
    if (!m_pathsDb.empty() &&
        std::exchange(m_pathsDb[size_t{user} * m_scene.sites.GetN() + site], pathDb) == pathDb)
    {
        return;
    }
    double gain = std::pow(10, (pathDb + m_shadowing.GetDb(site, ToPoint(towardsUser))) / 10);
    if (!(gain <= m_scene.mostGain))
    {
        gain = m_scene.mostGain;
        Note("a user is so near a site that its receiver saturates, and its SNR counts as ",
             10 * std::log10(gain),
             " dB; if that is not meant, give the sites a height or less power");
    }
    NS_LOG_DEBUG("user " << user << ", site " << site << ": " << 10 * std::log10(gain) << " dB");
    m_gains.Set(user, site, gain);
    m_seenChange = m_seenChange || m_measured;
}

void
GainMeter::NoteIdleSettings(const Object& channel, const Object& planning) const
{
    if (!m_seenSpeed && !m_scene.ofLteStudy) // The plug-in sets the frequency by itself.
    {
        NoteIdle(channel, {"Frequency"}, "it sets the Doppler shift, and no user has moved");
    }
    if (!m_seenSpeed && !m_seenChange)
    {
        NoteIdle(channel, {"UpdateInterval"}, "no gain has changed");
        NoteIdle(planning, {"Hysteresis"}, "no gain has changed");
    }
}

} // namespace ns3::netmimo
