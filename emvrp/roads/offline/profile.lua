-- OSRM's own profile for cars, told by vehicle.lua what is closed to this vehicle and whether it is a truck.

api_version = 4

package.path = package.path .. ";" .. os.getenv("EMVRP_OSRM_PROFILES") .. "/?.lua"
local car = require("car")
local vehicle = require("vehicle")

local function setup_vehicle()
  local profile = car.setup()
  -- The posted limits have been read already.
  profile.vehicle_weight, profile.vehicle_height, profile.vehicle_width = 0, 0, 0
  -- Each class that can be excluded costs another contraction.
  profile.excludable = vehicle.ferries and Sequence { Set { "ferry" } } or Sequence {}
  if vehicle.truck then
    table.insert(profile.access_tags_hierarchy, 1, "hgv")
    table.insert(profile.restrictions, 1, "hgv")
  end
  return profile
end

local function limit_node(profile, node, result, relations)
  car.process_node(profile, node, result, relations)
  if vehicle.closed.node[node:id()] then
    obstacle_map:add(node, Obstacle.new(obstacle_type.barrier))
  end
end

local function slow_down(way, result, side)
  local speed = result[side .. "_speed"]
  if speed > 0 then
    local posted = Measure.get_max_speed(way:get_value_by_key("maxspeed:hgv")) or 0
    local share = math.min(vehicle.speed_share, vehicle.top_speed / speed, posted > 0 and posted / speed or 1)
    result[side .. "_speed"] = speed * share
    result[side .. "_rate"] = result[side .. "_rate"] * share
  end
end

local function limit_way(profile, way, result, relations)
  car.process_way(profile, way, result, relations)
  for _, side in ipairs { "forward", "backward" } do
    if vehicle.closed[side][way:id()] then
      result[side .. "_mode"] = mode.inaccessible
    elseif vehicle.access_only[side][way:id()] then
      result[side .. "_restricted"] = true
    end
    if result[side .. "_mode"] == mode.ferry then
      result[side .. "_classes"]["ferry"] = true -- a shuttle train as well
    elseif vehicle.truck then
      slow_down(way, result, side)
    end
  end
end

return { setup = setup_vehicle, process_node = limit_node, process_way = limit_way, process_turn = car.process_turn }
