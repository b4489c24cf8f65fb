// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-scene-survey.h"

#include "netmimo-node-geometry.h"

#include "ns3/building-list.h"
#include "ns3/double.h"
#include "ns3/netmimo-bounded-loss-model.h"
#include "ns3/netmimo-notice.h"
#include "ns3/netmimo-settings.h"

#include <algorithm>
#include <cmath>

namespace ns3::netmimo
{

namespace
{

/// \return whether a place lies clearly nearer to an image of a site than to any site itself
bool
IsBeyondSeam(const Layout& layout, Point place)
{
    // The cells of sectors reach past the middle between two masts.
    const bool sectors =
        layout.GetNSites() > 1 && layout.GetSitePosition(0) == layout.GetSitePosition(1);
    constexpr double toleranceM = 0.01;
    const double clearly = sectors ? 2.5 : 1.05;

    const Point nearest = layout.GetSitePosition(layout.FindNearestSite(place));
    const double wrappedM = std::abs(layout.Wrap(place - nearest));
    for (uint32_t site = 0; site < layout.GetNSites(); ++site)
    {
        if (std::abs(place - layout.GetSitePosition(site)) <= clearly * wrappedM + toleranceM)
        {
            return false;
        }
    }
    return true;
}

/// \return the median over the sites of the distance to the next mast; infinite for one mast
double
FindUsualSpacing(const Layout& layout)
{
    std::vector<double> spacingsM(layout.GetNSites(), INFINITY);
    for (uint32_t site = 0; site < spacingsM.size(); ++site)
    {
        for (uint32_t other = 0; other < spacingsM.size(); ++other)
        {
            const double distanceM =
                std::abs(layout.GetSitePosition(site) - layout.GetSitePosition(other));
            spacingsM[site] = distanceM < Layout::SAME_MAST_M
                                  ? spacingsM[site]
                                  : std::min(spacingsM[site], distanceM);
        }
    }
    std::sort(spacingsM.begin(), spacingsM.end());
    return spacingsM[spacingsM.size() / 2];
}

} // namespace

void
SurveyScene(const Scene& scene)
{
    const LossChain chain(scene.loss);
    chain.Check({scene.sites, scene.users});
    if (DynamicCast<BoundedLossModel>(scene.loss))
    {
        const double breakpointM = ReadAttribute<DoubleValue>(*scene.loss, "Breakpoint");
        if (const double spacingM = FindUsualSpacing(*scene.layout); spacingM < 2 * breakpointM)
        {
            Note("most sites stand within ",
                 std::ceil(spacingM),
                 " m of the next, and the paper's path loss is nearly flat up to ",
                 breakpointM,
                 " m, which inflates the gain of cooperation; use --scenario=umi or inh, or "
                 "LayoutHelper::SetScenario");
        }
    }
    const bool wraps = !scene.layout->GetPeriods().empty();
    const char* mend = "; LayoutHelper::DisableWrapAround or --wrapAround=off ends the wrap-around";
    if (wraps && chain.UsesBuildings() && BuildingList::GetNBuildings() > 0)
    {
        Note("the layout wraps around but its buildings do not, so links across the seam miss some",
             mend);
    }
    uint32_t atOrigin = 0;
    uint32_t beyondSeam = 0;
    for (auto user = scene.users.Begin(); user != scene.users.End(); ++user)
    {
        const Vector position = GetMobility(*user)->GetPosition();
        atOrigin += position.GetLength() == 0 ? 1 : 0;
        beyondSeam += wraps && IsBeyondSeam(*scene.layout, ToPoint(position)) ? 1 : 0;
    }
    if (!scene.ofLteStudy && atOrigin > 1 && atOrigin == scene.users.GetN())
    {
        Note("all users stand at the origin. MobilityHelper::Install moves a node that has a "
             "position there, and keeps its old model; use LayoutHelper::SetSpeed, or new nodes");
    }
    if (beyondSeam > 0)
    {
        Note(
            beyondSeam,
            " of the users stand outside the layout, where they hear the sites' wrap-around images",
            mend);
    }
}

} // namespace ns3::netmimo
